//! The name of a piece of work: a hash of all that determines it.

use sha2::{Digest, Sha256};

/// Identifies a piece of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(pub(super) [u8; 32]);

impl Key {
    /// The key of what `describe` writes, unless that includes code, which cannot be told from other code.
    pub(crate) fn of(describe: impl FnOnce(&mut Writer)) -> Option<Self> {
        let mut writer = Writer { hash: Sha256::new(), has_code: false };
        describe(&mut writer);
        (!writer.has_code).then(|| Self(writer.hash.finalize().into()))
    }

    /// The key of a piece of this work.
    pub(crate) fn with(self, name: &str, detail: &(impl Keyed + ?Sized)) -> Self {
        let mut writer = Writer { hash: Sha256::new_with_prefix(self.0), has_code: false };
        writer.field(name, detail);
        Self(writer.hash.finalize().into())
    }
}

/// Takes named values. Each is closed by a mark or has its length before it, so no two descriptions run together.
pub(crate) struct Writer {
    hash: Sha256,
    has_code: bool,
}

impl Writer {
    pub(crate) fn field(&mut self, name: &str, value: &(impl Keyed + ?Sized)) -> &mut Self {
        self.hash.update(b"(");
        name.write(self);
        value.write(self);
        self.hash.update(b")");
        self
    }

    /// A field at its default adds nothing, so that keys outlive the arrival of new fields.
    pub(crate) fn unless<T: Keyed + PartialEq + ?Sized>(
        &mut self,
        name: &str,
        value: &T,
        default: &T,
    ) -> &mut Self {
        if value == default { self } else { self.field(name, value) }
    }

    /// Notes something that has no description.
    pub(super) fn code(&mut self) -> &mut Self {
        self.has_code = true;
        self
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.hash.update((bytes.len() as u64).to_le_bytes());
        self.hash.update(bytes);
    }
}

/// Something that can be part of a key.
pub(crate) trait Keyed {
    fn write(&self, writer: &mut Writer);
}

impl Keyed for Key {
    fn write(&self, writer: &mut Writer) {
        writer.bytes(&self.0);
    }
}

impl Keyed for str {
    fn write(&self, writer: &mut Writer) {
        writer.bytes(self.as_bytes());
    }
}

impl Keyed for String {
    fn write(&self, writer: &mut Writer) {
        writer.bytes(self.as_bytes());
    }
}

macro_rules! keyed_as_bits {
    ($($kind:ty => $bits:expr),*) => {$(
        impl Keyed for $kind {
            fn write(&self, writer: &mut Writer) {
                let bits: fn($kind) -> u64 = $bits;
                writer.hash.update(bits(*self).to_le_bytes());
            }
        }
    )*};
}

keyed_as_bits!(u64 => |it| it, u32 => u64::from, u8 => u64::from, bool => u64::from, usize => |it| it as u64,
    i64 => i64::cast_unsigned, f64 => f64::to_bits);

impl Keyed for () {
    fn write(&self, _: &mut Writer) {}
}

impl<T: Keyed + ?Sized> Keyed for &T {
    fn write(&self, writer: &mut Writer) {
        (**self).write(writer);
    }
}

impl<T: Keyed> Keyed for [T] {
    fn write(&self, writer: &mut Writer) {
        self.len().write(writer);
        for item in self {
            writer.field("", item);
        }
    }
}

impl<T: Keyed, const N: usize> Keyed for [T; N] {
    fn write(&self, writer: &mut Writer) {
        self[..].write(writer);
    }
}

impl<T: Keyed> Keyed for Vec<T> {
    fn write(&self, writer: &mut Writer) {
        self[..].write(writer);
    }
}

impl<T: Keyed> Keyed for Option<T> {
    fn write(&self, writer: &mut Writer) {
        self.as_slice().write(writer);
    }
}

impl<A: Keyed, B: Keyed> Keyed for (A, B) {
    fn write(&self, writer: &mut Writer) {
        writer.field("", &self.0).field("", &self.1);
    }
}
