//! Declares a struct that can grow, together with its exhaustive view.

macro_rules! with_parts {
    (
        $(#[$attribute:meta])*
        pub struct $name:ident, $parts:ident { $($(#[$doc:meta])* pub $field:ident: $type:ty,)* }
    ) => {
        $(#[$attribute])*
        #[non_exhaustive]
        pub struct $name { $($(#[$doc])* pub $field: $type,)* }

        #[doc(hidden)]
        #[derive(Clone, Copy)]
        pub struct $parts<'a> { $(pub $field: &'a $type,)* }

        impl $name {
            #[doc(hidden)]
            pub fn parts(&self) -> $parts<'_> {
                $parts { $($field: &self.$field,)* }
            }
        }
    };
}

pub(crate) use with_parts;
