//! What a library user brings that a scenario cannot say.

use std::sync::Arc;

use wattq_model::{Class, ModelError, Station, System};
use wattq_scenario::{Case, Point};

pub(crate) type Amendment =
    dyn Fn(&Point, &mut [Class], &mut [Station]) -> Result<(), ModelError> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Own {
    pub(crate) amendment: Option<Arc<Amendment>>,
}

impl Own {
    pub(crate) fn amend(&self, point: &Point, case: &mut Case) -> Result<(), ModelError> {
        let Some(amendment) = &self.amendment else { return Ok(()) };
        let system = &case.system;
        let (mut classes, mut stations) = (system.classes().to_vec(), system.groups().to_vec());
        amendment(point, &mut classes, &mut stations)?;
        case.system = System::of_classes(classes, stations, system.routing(), system.horizon())?;
        case.measure.validate(&case.system)
    }
}
