//! The tree of `flipmatch_syntax`, with Rust's names and code in it.

mod access;
pub mod code;
pub mod heads;
pub mod input;
pub mod levels;
mod rust;

pub use access::*;
use flipmatch_syntax::tree as shared;
pub use flipmatch_syntax::tree::*;
pub use rust::*;

pub type Binder = shared::Binder<Rust>;
pub type Guarded = shared::Guarded<Rust>;
pub type Kind = shared::Kind<Rust>;
pub type Pat = shared::Pat<Rust>;
pub type Primitive = shared::Primitive<Rust>;
pub type RustPattern = shared::RustPattern<Rust>;
pub type Separated = shared::Separated<Rust>;
pub type Set = shared::Set<Rust>;
pub type Wanted = shared::Wanted<Rust>;

pub mod format {
    use flipmatch_syntax::tree::format as shared;

    use super::Rust;

    pub type List = shared::List<Rust>;
    pub type Piece = shared::Piece<Rust>;
    pub type PieceKind = shared::PieceKind<Rust>;
}
