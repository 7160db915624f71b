//! A plan on a tree whose leaves value their water by a policy.
//!
//! A leaf has thousands of cuts, which would bury the interior-point method. So the tree is solved
//! by nested Benders decomposition, on the policy's own simplex: every other node gathers cuts from
//! its children, until none adds anything.

use rayon::prelude::*;
use scenario_tree::{Node, ScenarioTree};
use stochnet_core::Hook;

use super::Policy;
use super::cuts::{Cuts, FeasibilityCut, height};
use super::decision::Decision;
use super::infeasible::Fault;
use super::model::{Model, State};
use super::solver::{Solved, Solver, Start, Task};
use super::stage_lp::StageLp;
use crate::error::{Error, Stop};
use crate::tree::monitor::Monitor;
use crate::tree::options::{self, PlanOptions};
use crate::tree::program::Program;
use crate::tree::result::Plan;
use crate::tree::solution::Convergence;

impl Policy {
    /// The plan of least expected cost on `tree`, where the water left at the leaves is worth what
    /// this policy says. The tree's root is the policy's stage 0, and the case is the policy's.
    ///
    /// The cost includes the [stages after the leaves](Plan::future_cost). The case's terminal value
    /// and final stage apply at the policy's end, and not at the leaves. A price that is not unique
    /// is one of the optimal values given the storage that its node starts with, and no
    /// [ranges](Plan::open_ranges) are found.
    ///
    /// ```
    /// use hydro_plan::policy::{InflowModel, Openings, Policy, PolicyOptions, TrainOptions};
    /// use hydro_plan::scenario_tree::TreeBuilder;
    /// use hydro_plan::{Case, PlanOptions, Region, Thermal};
    ///
    /// let town = Region::new("town").demand(10.0).hydro_max(10.0).storage_max(20.0);
    /// let town = town.thermal(Thermal::at_cost(1.0).max(5.0)).thermal(Thermal::at_cost(9.0));
    /// let case = Case::builder().region(town).build()?;
    /// let dry = Openings::new().opening(1.0, &[0.0]);
    /// let inflows = InflowModel::builder(["town"], &[10.0]).stage(dry).build()?;
    /// let mut policy = Policy::new(&case, &inflows, &PolicyOptions::new())?;
    /// policy.train(&TrainOptions::new())?;
    ///
    /// // On its own, a tree of one node would use all its water.
    /// let plan = policy.plan(&TreeBuilder::new(["town"], &[10.0]).build()?, &PlanOptions::new())?;
    /// assert_eq!(plan.root().regions()[0].stored, 5.0);
    /// assert_eq!((plan.cost(), plan.future_cost()), (10.0, Some(5.0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`plan`](crate::plan). Also [`Error::BadOption`] if the policy has no bound yet or no
    /// stage after the leaves, or if the options ask for HiGHS or price ranges.
    pub fn plan(
        &self,
        tree: &ScenarioTree,
        options: &PlanOptions<Hook<'_>>,
    ) -> Result<Plan, Error> {
        self.check_terminal(tree, options)?;
        let program = Program::new(self.case(), tree)?;
        let mut nested = Nested::new(self, tree)?;
        let mut monitor = Monitor::new(options);
        loop {
            monitor.start_iteration()?;
            nested.forward()?;
            if !nested.backward()? {
                return nested.into_plan(&program, monitor.iterations());
            }
            if !monitor.has_iterations_left() {
                let (stop, iterations) = (Stop::IterationLimit, monitor.iterations());
                return Err(Error::NotConverged {
                    stop,
                    iterations,
                    gap: nested.gap,
                    residual: 0.0,
                });
            }
        }
    }

    fn check_terminal(
        &self,
        tree: &ScenarioTree,
        options: &PlanOptions<Hook<'_>>,
    ) -> Result<(), Error> {
        let (own, given) = (self.model.stage_count(), tree.stage_count());
        let reason = if options.solver != options::Solver::Tree {
            "a plan that ends in a policy has a solver of its own".to_owned()
        } else if options.price_ranges {
            "a plan that ends in a policy has no price ranges".to_owned()
        } else if self.lower_bound().is_none() {
            "the policy needs more training".to_owned()
        } else if own <= given {
            format!(
                "the policy has {own} stages, but needs more than the tree's {given} to value the water left"
            )
        } else {
            return options.check();
        };
        Err(Error::bad_option("terminal", reason))
    }
}

fn without_draws(model: &Model, lp: &StageLp, time: usize) -> StageLp {
    model.with_draws_up_to(lp, time, &vec![0.0; model.case.regions().len()])
}

/// One node's program, and its latest answer.
struct Subproblem {
    /// The storage that its parent leaves, and its inflows.
    state: State,
    /// Those from its children. A leaf has the policy's instead.
    cuts: Cuts,
    /// `None` once its storage or its cuts have changed.
    answer: Option<Answer>,
    /// Whether all its ancestors have a solution.
    is_reached: bool,
}

struct Answer {
    /// What it leaves, if it has a solution.
    storage: Option<Vec<f64>>,
    /// Its cost with the future's, or else how far it is from a solution.
    value: f64,
    /// Of that value, in the storage that it starts with.
    slopes: Vec<f64>,
    future_cost: f64,
}

struct Nested<'a> {
    policy: &'a Policy,
    tree: &'a ScenarioTree,
    /// By stage. A tree's inflows are given, so it draws no missing water.
    lps: Vec<StageLp>,
    /// By node.
    nodes: Vec<Subproblem>,
    /// Relative. What the cuts missed in the last backward pass.
    gap: f64,
}

impl<'a> Nested<'a> {
    fn new(policy: &'a Policy, tree: &'a ScenarioTree) -> Result<Self, Error> {
        let model = &policy.model;
        let columns = model.columns_of(tree.series())?;
        let mut nodes: Vec<Subproblem> = Vec::with_capacity(tree.node_count());
        for node in tree.nodes() {
            let inherited = node
                .parent()
                .map(|parent| nodes[parent.id().index()].state.clone());
            let mut state = inherited.unwrap_or_else(|| model.first_state());
            model.set_inflows(&mut state, node.stage(), |region| {
                node.values()[columns[region]]
            });
            let cuts = Cuts::new(1 + model.reservoirs.len());
            nodes.push(Subproblem {
                state,
                cuts,
                answer: None,
                is_reached: true,
            });
        }
        Ok(Self {
            policy,
            tree,
            lps: (0..tree.stage_count())
                .map(|time| without_draws(model, &model.lps[time], time))
                .collect(),
            nodes,
            gap: f64::INFINITY,
        })
    }

    fn task(&self, node: Node<'_>) -> Task<'_> {
        let (own, time) = (&self.nodes[node.id().index()], node.stage());
        let cuts = if node.is_leaf() {
            &self.policy.cuts[time]
        } else {
            &own.cuts
        };
        Task::new(time, &self.lps[time], cuts, &own.state)
    }

    fn answer(&self, node: Node<'_>) -> Option<&Answer> {
        let own = &self.nodes[node.id().index()];
        own.answer.as_ref().filter(|_| own.is_reached)
    }

    /// Solves the nodes of a stage that are reached and have no answer.
    fn solve_stage(&mut self, time: usize) -> Result<(), Error> {
        let is_due = |node: &Node<'_>| {
            self.nodes[node.id().index()].is_reached && self.answer(*node).is_none()
        };
        let due: Vec<Node<'_>> = self.tree.stage(time).filter(is_due).collect();
        let solve = |solver: &mut Solver, &node: &Node<'_>| {
            let task = self.task(node);
            let solved = solver.solve(&task, Start::Cold)?;
            let mut slopes = vec![0.0; task.storage.len() + task.recent.len()];
            solver.write_slopes(&task, solved, &mut slopes);
            slopes.truncate(task.storage.len());
            let (storage, value) = match solved {
                Solved::Optimal => (
                    Some(self.policy.model.storage_left(solver, &task)),
                    solver.objective(task.lp),
                ),
                Solved::Infeasible(ray) => (None, ray.excess),
            };
            Ok(Answer {
                storage,
                value,
                slopes,
                future_cost: solver.bounded_future_cost(task.lp),
            })
        };
        let answers = due.par_iter().with_min_len(32).map_init(Solver::new, solve);
        for (node, answer) in due
            .iter()
            .zip(answers.collect::<Result<Vec<Answer>, Error>>()?)
        {
            self.nodes[node.id().index()].answer = Some(answer);
        }
        Ok(())
    }

    fn forward(&mut self) -> Result<(), Error> {
        for time in 0..self.tree.stage_count() {
            self.solve_stage(time)?;
            for node in self.tree.stage(time) {
                let left = self.answer(node).and_then(|answer| answer.storage.clone());
                if time == 0 && left.is_none() {
                    return Err(self.explain_infeasibility());
                }
                for child in node.children() {
                    let own = &mut self.nodes[child.id().index()];
                    own.is_reached = left.is_some();
                    if let Some(left) = left.as_ref().filter(|&left| *left != own.state.storage) {
                        own.state.storage.clone_from(left);
                        own.answer = None;
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns whether any node got a cut.
    fn backward(&mut self) -> Result<bool, Error> {
        let (mut has_learnt, mut missed) = (false, 0.0);
        let size = self
            .answer(self.tree.root())
            .map_or(0.0, |root| root.value.abs());
        for time in (0..self.tree.stage_count() - 1).rev() {
            self.solve_stage(time + 1)?;
            let discount = self.policy.case().discount().powi(time as i32);
            for node in self.tree.stage(time) {
                let (rise, is_new) = self.learn(node);
                missed += node.probability() * discount * rise;
                if is_new {
                    (has_learnt, self.nodes[node.id().index()].answer) = (true, None);
                }
            }
        }
        self.gap = if size.is_finite() {
            missed / size.max(1.0)
        } else {
            f64::INFINITY
        };
        Ok(has_learnt)
    }

    /// Makes a cut of the children's answers. Returns its rise, and whether it was kept.
    fn learn(&mut self, node: Node<'_>) -> (f64, bool) {
        let Some(Answer {
            storage: Some(storage),
            future_cost,
            ..
        }) = self.answer(node)
        else {
            return (0.0, false);
        };
        let (point, known): (Vec<f64>, f64) = ([&[1.0], &storage[..]].concat(), *future_cost);
        let plane = |answer: &Answer| {
            [
                &[answer.value - height(&answer.slopes, &point[1..])],
                &answer.slopes[..],
            ]
            .concat()
        };
        let (mut cut, mut worst) = (vec![0.0; point.len()], None::<(f64, FeasibilityCut)>);
        for (opening, child) in node.children().enumerate() {
            let Some(answer) = self.answer(child) else {
                return (0.0, false);
            };
            if answer.storage.is_some() {
                let weight = self.policy.case().discount() * child.conditional_probability();
                cut.iter_mut()
                    .zip(plane(answer))
                    .for_each(|(sum, own)| *sum += weight * own);
            } else if worst.as_ref().is_none_or(|worst| answer.value > worst.0) {
                worst = Some((
                    answer.value,
                    FeasibilityCut {
                        numbers: plane(answer),
                        opening,
                    },
                ));
            }
        }
        let cuts = &mut self.nodes[node.id().index()].cuts;
        match worst {
            Some((_, cut)) => (f64::INFINITY, cuts.push_if_stricter(cut, &point)),
            None if cut[0].is_finite() => (
                (height(&cut, &point) - known).max(0.0),
                cuts.push_if_above(&cut, &point, known, 0),
            ),
            None => (f64::INFINITY, false),
        }
    }

    fn explain_infeasibility(&mut self) -> Error {
        let (mut solver, mut node) = (Solver::new(), self.tree.root());
        let mut error = loop {
            let (model, time) = (&self.policy.model, node.stage());
            let lp = &without_draws(model, model.elastic_lp(time), time);
            match model.fault(
                &mut solver,
                &Task {
                    lp,
                    ..self.task(node)
                },
            ) {
                Err(error) => break error,
                Ok(Fault::Here(violations)) => break Error::Infeasible { violations },
                Ok(Fault::Later { storage, opening }) => match node.children().nth(opening) {
                    Some(child) => {
                        (node, self.nodes[child.id().index()].state.storage) = (child, storage)
                    }
                    None => {
                        let recent = self.nodes[node.id().index()].state.recent.clone();
                        break self.policy.explain_infeasibility(
                            &mut solver,
                            time,
                            State { storage, recent },
                            Some(opening),
                        );
                    }
                },
            }
        };
        if let Error::Infeasible { violations } = &mut error {
            for violation in violations {
                (violation.node, violation.label) = (node.id(), node.label().into_owned());
            }
        }
        error
    }

    fn into_plan(self, program: &Program<'_>, iterations: usize) -> Result<Plan, Error> {
        let decide = |solver: &mut Solver, node: Node<'_>| {
            let decision = self.policy.model.decision(solver, &self.task(node))?;
            decision.ok_or(Error::StageNotSolved {
                stage: node.stage(),
            })
        };
        let nodes: Vec<Node<'_>> = self.tree.nodes().collect();
        let decisions = nodes
            .into_par_iter()
            .with_min_len(32)
            .map_init(Solver::new, decide);
        let decisions = decisions
            .collect::<Result<Vec<Decision>, Error>>()?
            .into_iter();
        let plans = decisions.map(|own| (own.future_cost().unwrap_or(0.0), own.plan));
        let convergence = Convergence {
            iterations,
            gap: self.gap,
            ..Convergence::default()
        };
        Ok(Plan::with_future(program, plans, convergence))
    }
}
