//! The choices that a user makes by name.

use std::str::FromStr;

use farkas_problem::excerpt;

macro_rules! choices {
    ($($(#[$about:meta])* $kind:ident { $($(#[$own:meta])* $variant:ident = $name:literal,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum $kind {
            #[default]
            $($(#[$own])* $variant,)*
        }

        impl $kind {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn name(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        impl FromStr for $kind {
            type Err = String;

            fn from_str(name: &str) -> Result<$kind, String> {
                match name {
                    $($name => Ok($kind::$variant),)*
                    _ => Err(format!("expected {}, not `{}`", Self::NAMES.join(" or "), excerpt(name))),
                }
            }
        }
    )*};
}

choices! {
    /// Whose slacks and whose tableau.
    Convention {
        /// The general simplex: a slack is a constraint's left side, and has bounds.
        General = "general",
        /// The usual textbooks: a slack is b - ax, and at least zero.
        Standard = "standard",
    }

    /// How the standard course solves a relaxation.
    Variant {
        TwoPhase = "two-phase",
        BigM = "big-m",
        DualSimplex = "dual-simplex",
        Graphical = "graphical",
    }

    /// Which variable enters the basis. Of those that could leave, the first does.
    Rule {
        /// The one with the best rate. It can cycle.
        Dantzig = "dantzig",
        /// The first that helps.
        Bland = "bland",
    }

    Layout {
        Tableau = "tableau",
        Dictionary = "dictionary",
    }

    /// How the other description of a polyhedron is told.
    Construction {
        DoubleDescription = "double-description",
        /// By the normal vectors of subsets of the rows.
        Normals = "normals",
    }
}
