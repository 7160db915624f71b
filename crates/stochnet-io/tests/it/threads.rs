//! Callers move these types between threads, so this file stops compiling if one no longer can.

const fn shareable<T: Send + Sync>() {}

macro_rules! shareable {
    ($($library:ident: $($name:ty),+;)+) => {
        $(const _: () = {
            use $library::*;
            $(shareable::<$name>();)+
        };)+
    };
}

shareable! {
    prob_dist: Error, Dist, Discretized, Grid, Sampler;
    sp_graph: Error, Network<f64>, Decomposition, BestPath<usize>;
    mlpp: Error, Options, Analysis<usize>, Bounds;
    sspp_preprocess: Error, Options, Classification, Reduced;
    scenario_tree: Error, FitOptions, SimulateOptions, TreeOptions, ParModel, Scenarios, BuiltTree;
    hydro_plan: Error, Case, PlanOptions, StudyOptions, Plan, Study;
    stochnet_io: Error, Input, NetworkOptions, HistoryOptions, NetworkFile, CaseFile, StudyFolder;
}
