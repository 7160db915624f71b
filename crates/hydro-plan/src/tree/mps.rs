//! The deterministic equivalent as an MPS file.

use std::fmt::{self, Display, Formatter};

use scenario_tree::{Node, ScenarioTree};

use super::columns::Column;
use super::program::Program;
use crate::case::Case;
use crate::error::Error;
use crate::stage::{Role, Row, RowKind};

/// The whole linear program of `case` on `tree`, to be displayed in free MPS format.
///
/// The program is in the case's units, and its optimum is the plan's expected cost. A row is
/// named `KIND.REGION.NODE`, such as `demand.SE.0`, and so is a column, such as `hydro.SE.0` or
/// `thermal3.SE.0` for the region's third plant. A flow is `flow2.FROM.TO.NODE`. A name or label
/// with anything but ASCII letters, digits, `_` and `-`, or with more than 32 of them, is
/// rewritten and ends in `~` and its position.
///
/// ```
/// use hydro_plan::{Case, Region, Thermal, mps};
/// use scenario_tree::ScenarioTree;
///
/// let region = Region::new("island").demand(10.0).thermal(Thermal::at_cost(3.0));
/// let case = Case::builder().region(region).build()?;
/// let tree = ScenarioTree::path(["island"], &[[0.0]])?;
/// assert!(mps(&case, &tree)?.to_string().contains(" thermal1.island.0 cost 3.0\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the tree's series do not match the case's regions, or the program is past a limit.
pub fn mps<'a>(case: &'a Case, tree: &'a ScenarioTree) -> Result<Mps<'a>, Error> {
    let regions = case.regions().iter().enumerate();
    Ok(Mps {
        program: Program::new(case, tree)?,
        regions: regions
            .map(|(index, region)| token(region.name(), index + 1))
            .collect(),
        nodes: tree
            .nodes()
            .map(|node| token(&node.label(), node.id().index()))
            .collect(),
    })
}

/// A linear program that displays as MPS, piece by piece. See [`mps`].
#[derive(Debug, Clone)]
pub struct Mps<'a> {
    program: Program<'a>,
    regions: Vec<String>,
    nodes: Vec<String>,
}

/// `text` as part of a name that any MPS reader takes, distinct from every other position's.
fn token(text: &str, position: usize) -> String {
    const LONGEST: usize = 32;
    let safe: String = (text.chars().take(LONGEST))
        .map(|letter| {
            if letter.is_ascii_alphanumeric() || letter == '-' {
                letter
            } else {
                '_'
            }
        })
        .collect();
    if safe == text {
        safe
    } else {
        format!("{safe}~{position}")
    }
}

impl Mps<'_> {
    fn row_name(&self, node: Node<'_>, row: &Row) -> String {
        let kind = match row.kind {
            RowKind::Outflow => "outflow",
            RowKind::Demand => "demand",
            RowKind::MinimumStorage => "storage_min",
            RowKind::FinalStorage => "final_storage",
            RowKind::Water => "water",
        };
        format!(
            "{kind}.{}.{}",
            self.regions[row.region],
            self.nodes[node.id().index()]
        )
    }

    fn column_name(&self, column: &Column<'_>) -> String {
        let (owner, node) = (column.variable.owner, &self.nodes[column.node.id().index()]);
        let number = column.piece_index + 1;
        let plain = |kind: &str| format!("{kind}.{}.{node}", self.regions[owner]);
        match column.variable.role {
            Role::Stored => plain("stored"),
            Role::Hydro => plain("hydro"),
            Role::Spill => plain("spill"),
            Role::Thermal => plain(&format!("thermal{number}")),
            Role::Deficit => plain(&format!("deficit{number}")),
            Role::Surplus => plain("surplus"),
            Role::ExtraOutflow => plain("extra_outflow"),
            Role::UnusedStorage => plain("unused_storage"),
            Role::Shortfall => plain("shortfall"),
            Role::ExtraStorage => plain("extra_storage"),
            Role::Violation(_) | Role::MissingWater => plain("violation"),
            Role::Flow => {
                let ends = self.program.case.link_ends()[owner];
                let (from, to) = (&self.regions[ends.from], &self.regions[ends.to]);
                format!("flow{}.{from}.{to}.{node}", owner + 1)
            }
        }
    }

    fn for_each_row(&self, mut visit: impl FnMut(Node<'_>, &Row) -> fmt::Result) -> fmt::Result {
        self.program.tree.nodes().try_for_each(|node| {
            let rows = &self.program.stages[node.stage()].rows;
            rows.iter().try_for_each(|row| visit(node, row))
        })
    }

    fn write_column(&self, f: &mut Formatter<'_>, column: &Column<'_>) -> fmt::Result {
        let name = self.column_name(column);
        if column.weighted_cost() != 0.0 {
            writeln!(f, " {name} cost {:?}", column.weighted_cost())?;
        }
        column.entries().try_for_each(|at| {
            let row = &self.program.stages[at.node.stage()].rows[at.entry.row];
            writeln!(
                f,
                " {name} {} {:?}",
                self.row_name(at.node, row),
                at.entry.coefficient
            )
        })
    }

    fn write_bounds(&self, f: &mut Formatter<'_>, column: &Column<'_>) -> fmt::Result {
        let (name, piece) = (self.column_name(column), column.piece);
        if piece.lower == piece.upper {
            return writeln!(f, " FX bound {name} {:?}", piece.lower);
        }
        if piece.lower != 0.0 {
            writeln!(f, " LO bound {name} {:?}", piece.lower)?;
        }
        if piece.upper.is_finite() {
            writeln!(f, " UP bound {name} {:?}", piece.upper)?;
        }
        Ok(())
    }
}

impl Display for Mps<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("NAME hydro_plan\nROWS\n N cost\n")?;
        self.for_each_row(|node, row| writeln!(f, " E {}", self.row_name(node, row)))?;
        f.write_str("COLUMNS\n")?;
        self.program
            .columns()
            .try_for_each(|column| self.write_column(f, &column))?;
        f.write_str("RHS\n")?;
        self.for_each_row(|node, row| match self.program.right_side(node, row) {
            0.0 => Ok(()),
            value => writeln!(f, " rhs {} {value:?}", self.row_name(node, row)),
        })?;
        f.write_str("BOUNDS\n")?;
        self.program
            .columns()
            .try_for_each(|column| self.write_bounds(f, &column))?;
        f.write_str("ENDATA\n")
    }
}
