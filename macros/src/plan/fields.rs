//! How a table of operations, such as [`super::op::OpKind`], yields what each one reads and sets.

use super::operand::{Amount, Chars, Named, Operand, Snippet, Var, Vars};

/// An operand of an operation, or a constant that it carries.
pub trait Field {
    /// The variable, if it is just one.
    fn as_var(&self) -> Option<Var> {
        None
    }

    fn add_vars(&self, _: &mut Vars) {}

    /// The names that its Rust code or format uses.
    fn add_names<'f>(&'f self, _: &mut Vec<&'f Named>) {}

    #[cfg(test)]
    fn show(&self) -> String;
}

/// What an operation sets: a variable, or any number of them.
pub trait Output {
    fn vars(&self) -> &[Var];
}

impl Output for Var {
    fn vars(&self) -> &[Var] {
        std::slice::from_ref(self)
    }
}

impl Output for Vec<Var> {
    fn vars(&self) -> &[Var] {
        self
    }
}

/// Makes fields of types that hold no variable. Each comes with how a test prints it.
macro_rules! constants {
    ($($type:ty: |$it:pat_param| $shown:expr;)*) => {$(
        impl $crate::plan::fields::Field for $type {
            #[cfg(test)]
            fn show(&self) -> String {
                let $it = self;
                $shown.to_string()
            }
        }
    )*};
}

/// Declares an enum from rows of the form `Name { inputs } -> { outputs } [properties],`.
///
/// Each row becomes a variant with the inputs and the outputs as its fields. The first input is
/// the operation's subject. The outputs are in the order in which generated code sets them.
macro_rules! operations {
    ($(#[$doc:meta])* pub enum $name:ident: $property_type:ident {$(
        $(#[$variant_doc:meta])*
        $variant:ident { $($input:ident: $input_type:ty),* }
            $(-> { $($output:ident: $output_type:ty),+ })?
            [$($property:ident),*],
    )*}) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq)]
        pub enum $name {$(
            $(#[$variant_doc])*
            $variant { $($input: $input_type,)* $($($output: $output_type,)+)? },
        )*}

        impl $name {
            fn each_input<'k>(&'k self, visit: &mut dyn FnMut(&'k dyn $crate::plan::fields::Field)) {
                match self {
                    $(Self::$variant { $($input,)* .. } => { $(visit($input);)* })*
                }
            }

            pub fn outputs(&self) -> Vec<Var> {
                let mut all = Vec::new();
                match self {$(
                    Self::$variant { $($($output,)+)? .. } => {
                        $($(all.extend($crate::plan::fields::Output::vars($output));)+)?
                    }
                )*}
                all
            }

            pub fn is(&self, property: $property_type) -> bool {
                let all: &[$property_type] = match self {
                    $(Self::$variant { .. } => &[$($property_type::$property),*],)*
                };
                all.contains(&property)
            }

            /// The position or item that it works on.
            pub fn subject(&self) -> Option<Var> {
                let mut first = None;
                self.each_input(&mut |input| _ = first.get_or_insert(input));
                first?.as_var()
            }

            pub fn add_reads(&self, vars: &mut $crate::plan::operand::Vars) {
                self.each_input(&mut |input| input.add_vars(vars));
            }

            /// The names that its Rust code uses.
            pub fn names(&self) -> Vec<&$crate::plan::operand::Named> {
                let mut names = Vec::new();
                self.each_input(&mut |input| input.add_names(&mut names));
                names
            }

            /// As in `Split(at1) -> item2 at2`.
            #[cfg(test)]
            pub fn show(&self) -> String {
                let name = match self {
                    $(Self::$variant { .. } => stringify!($variant),)*
                };
                let mut inputs = Vec::new();
                self.each_input(&mut |input| inputs.push(input.show()));
                inputs.retain(|input| !input.is_empty());
                let outputs = $crate::plan::testing::outputs(&self.outputs());
                format!("{name}({}){outputs}", inputs.join(", "))
            }
        }
    };
}

pub(super) use {constants, operations};

impl Field for Var {
    fn as_var(&self) -> Option<Var> {
        Some(*self)
    }

    fn add_vars(&self, vars: &mut Vars) {
        vars.insert(*self);
    }

    #[cfg(test)]
    fn show(&self) -> String {
        self.to_string()
    }
}

impl<T: Field> Field for Option<T> {
    fn add_vars(&self, vars: &mut Vars) {
        if let Some(it) = self {
            it.add_vars(vars);
        }
    }

    fn add_names<'f>(&'f self, names: &mut Vec<&'f Named>) {
        if let Some(it) = self {
            it.add_names(names);
        }
    }

    #[cfg(test)]
    fn show(&self) -> String {
        self.as_ref().map(T::show).unwrap_or_default()
    }
}

impl<T: Field> Field for Vec<T> {
    fn add_vars(&self, vars: &mut Vars) {
        for it in self {
            it.add_vars(vars);
        }
    }

    fn add_names<'f>(&'f self, names: &mut Vec<&'f Named>) {
        for it in self {
            it.add_names(names);
        }
    }

    #[cfg(test)]
    fn show(&self) -> String {
        let all: Vec<_> = self.iter().map(T::show).collect();
        format!("[{}]", all.join(" "))
    }
}

impl<T> Field for std::rc::Rc<Snippet<T>> {
    fn add_vars(&self, vars: &mut Vars) {
        self.names.iter().for_each(|it| it.value.add_vars(vars));
    }

    fn add_names<'f>(&'f self, names: &mut Vec<&'f Named>) {
        names.extend(&self.names);
    }

    #[cfg(test)]
    fn show(&self) -> String {
        let names: Vec<_> = self.names.iter().map(|it| it.value.show()).collect();
        format!("{{{}}}", names.join(" "))
    }
}

impl Field for Amount {
    fn add_vars(&self, vars: &mut Vars) {
        if let Self::Computed(var) = self {
            vars.insert(*var);
        }
    }

    #[cfg(test)]
    fn show(&self) -> String {
        match self {
            Self::Fixed(number) => number.to_string(),
            Self::Computed(var) => var.to_string(),
        }
    }
}

impl Field for Chars {
    fn add_vars(&self, vars: &mut Vars) {
        self.tests.add_vars(vars);
    }

    fn add_names<'f>(&'f self, names: &mut Vec<&'f Named>) {
        self.tests.add_names(names);
    }

    #[cfg(test)]
    fn show(&self) -> String {
        self.to_string()
    }
}

impl Field for Operand {
    fn as_var(&self) -> Option<Var> {
        Self::as_var(self)
    }

    fn add_vars(&self, vars: &mut Vars) {
        Self::add_vars(self, vars);
    }

    fn add_names<'f>(&'f self, names: &mut Vec<&'f Named>) {
        match self {
            Self::Code(code) => code.add_names(names),
            Self::Built(format) => format.add_names(names),
            _ => {}
        }
    }

    #[cfg(test)]
    fn show(&self) -> String {
        match self {
            Self::Var(var) => var.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Literal(literal) => literal.to_string(),
            Self::Run(from, to) => format!("{from}..{to}"),
            Self::Rest(from) => format!("{from}.."),
            Self::Code(code) => code.show(),
            _ => Vec::from_iter(self.vars()).show(),
        }
    }
}
