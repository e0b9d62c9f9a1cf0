//! Finished work, kept so that it need not be done again.

mod folder;
mod format_1;
mod key;
mod model_key;

pub(crate) use self::folder::Store;
pub(crate) use self::key::Key;
