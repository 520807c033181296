//! Tells a host language which of its variables have changed.

use crate::model::var::IntVar;
use crate::store::wake::Events;

/// What happened to a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// It has one value left.
    Fixed,
    /// It lost values. Only reported under [`Watch::Narrowing`].
    Narrowed,
    /// It must lie past [`LIMIT`](crate::LIMIT). The solver knows only that it is at least that far out, so
    /// the constraints on it stay sound but can no longer be decided.
    Overflowed,
}

/// An entry of [`Solver::notices`](crate::Solver::notices).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notice {
    var: u32,
    change: Change,
}

impl Notice {
    /// The variable, as a plain view.
    #[inline]
    pub fn var(self) -> IntVar {
        IntVar::from_index(self.var as usize)
    }

    /// What happened to it.
    #[inline]
    pub fn change(self) -> Change {
        self.change
    }
}

/// The changes to a variable at which a [`Labeling`](crate::Labeling) pauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Watch {
    /// When it is fixed.
    Fixing,
    /// Whenever it loses a value.
    Narrowing,
}

/// Bits of a variable's role.
pub(crate) mod role {
    /// The host made it, and is told when it is fixed.
    pub const HOSTED: u8 = 1;
    pub const PAUSE_WHEN_FIXED: u8 = 2;
    pub const PAUSE_WHEN_NARROWED: u8 = 4;
}

#[derive(Default)]
pub(crate) struct Notices {
    pub log: Vec<Notice>,
    /// The length of the log just after the last notice that calls for a pause.
    pub urgent: usize,
    /// By variable.
    pub roles: Vec<u8>,
    former_roles: Vec<(u32, u8)>,
}

impl Notices {
    #[inline]
    pub fn note(&mut self, var: usize, events: Events) {
        let role = self.roles[var];
        if events.meets(Events::FIXED) && role != 0 {
            self.push(var, Change::Fixed, role != role::HOSTED);
        } else if role & role::PAUSE_WHEN_NARROWED != 0 {
            self.push(var, Change::Narrowed, true);
        }
    }

    #[inline]
    pub fn push(&mut self, var: usize, change: Change, urgent: bool) {
        self.log.push(Notice { var: var as u32, change });
        if urgent {
            self.urgent = self.log.len();
        }
    }

    /// Changes a role until backtracking.
    pub fn set_role(&mut self, var: usize, role: u8) {
        self.former_roles.push((var as u32, std::mem::replace(&mut self.roles[var], role)));
    }

    #[inline]
    pub fn mark(&self) -> [u32; 3] {
        [self.log.len() as u32, self.urgent as u32, self.former_roles.len() as u32]
    }

    #[inline]
    pub fn restore(&mut self, [log, urgent, roles]: [u32; 3], var_count: usize) {
        self.log.truncate(log as usize);
        self.urgent = urgent as usize;
        while self.former_roles.len() > roles as usize {
            let (var, role) = self.former_roles.pop().expect("the stack is higher than the mark");
            self.roles[var as usize] = role;
        }
        self.roles.truncate(var_count);
    }
}
