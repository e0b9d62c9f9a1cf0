//! Result types can grow, so outside their crate they cannot be written as literals.

/// A default value with the given fields set: `filled!(Link { to, share: Number(0.5) })`.
macro_rules! filled {
    ($kind:ty { $($field:ident $(: $value:expr)?),* $(,)? }) => {{
        let mut filled = <$kind>::default();
        $(filled.$field = $crate::filled::filled!(@value $field $($value)?);)*
        filled
    }};
    (@value $field:ident) => { $field };
    (@value $field:ident $value:expr) => { $value };
}

pub(crate) use filled;
