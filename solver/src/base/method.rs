//! The methods that a user can ask for by name.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Auto,
    Simplex,
    FourierMotzkin,
    BranchAndBound,
    Gomory,
    Intervals,
    Subtropical,
    VirtualSubstitution,
    Cad,
}

impl Method {
    pub const ALL: [(&str, Method); 9] = [
        ("auto", Method::Auto),
        ("simplex", Method::Simplex),
        ("fourier-motzkin", Method::FourierMotzkin),
        ("branch-and-bound", Method::BranchAndBound),
        ("gomory", Method::Gomory),
        ("intervals", Method::Intervals),
        ("subtropical", Method::Subtropical),
        ("virtual-substitution", Method::VirtualSubstitution),
        ("cad", Method::Cad),
    ];

    pub fn is_nonlinear(self) -> bool {
        matches!(self, Method::Intervals | Method::Subtropical | Method::VirtualSubstitution | Method::Cad)
    }

    pub fn from_name(name: &str) -> Option<Method> {
        Method::ALL.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn name(self) -> &'static str {
        Method::ALL.iter().find(|entry| entry.1 == self).map_or("auto", |entry| entry.0)
    }
}
