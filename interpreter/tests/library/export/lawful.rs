use flipmatch::rules;

pub struct Lawful;

rules! {
    impl Lawful {
        pure;
        (or ?p ?q) => (xor ?p ?q (and ?p ?q));
        (and F $) => F;
        (and ?p ?p) => ?p;
        twins: (xor ?p ?p) => F;
        (and ?p (xor ?q ??more)) => (xor (and ?p ?q) (and ?p (xor ??more)));
        same: ("same?"sym ?p ?q) where ?type_ = (xor ?p ?q), F = ?type_ => yes;
        operator and: associative, commutative, identity T;
        operator xor: associative, commutative, identity F;
        operator "set!"sym: commutative, identity (no value);
    }
}
