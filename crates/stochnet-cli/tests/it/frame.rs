//! What all commands share.

use crate::support::Sandbox;

#[test]
fn bad_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    sandbox.run(&["frobnicate"]).fails(2, &["frobnicate"]);
    sandbox
        .run(&["completions", "bash", "--threads", "0"])
        .fails(2, &["--threads"]);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            Sandbox::new()
                .run(&["completions", shell])
                .text()
                .contains("threads")
        );
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    let output = sandbox
        .command(&["completions", "bash"])
        .stdout(writer)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let sandbox = Sandbox::new();
    let mut commands = vec![Vec::<String>::new()];
    while let Some(command) = commands.pop() {
        let args: Vec<_> = command
            .iter()
            .map(String::as_str)
            .chain(["--help"])
            .collect();
        let help = sandbox.run(&args).text().to_owned();
        let Some((_, list)) = help.split_once("Commands:\n") else {
            let example = help
                .split_once("Example")
                .map_or("", |(_, example)| example);
            assert!(
                example.contains(&format!("stochnet {}", command.join(" "))),
                "{help}"
            );
            continue;
        };
        let names = list
            .lines()
            .map_while(|line| line.split_whitespace().next());
        for name in names.filter(|&name| name != "help") {
            commands.push([command.as_slice(), &[name.to_owned()]].concat());
        }
    }
}

#[test]
fn an_output_never_replaces_an_input_or_another_output() {
    let table = "from,to,cost\ns,t,1\n";
    let sandbox = Sandbox::new().file("t.csv", table);
    let prune = |more: &[&str]| sandbox.run(&[&["prune", "t.csv"], more].concat());
    prune(&["--report", "./t.csv"]).fails(2, &["would replace the input"]);
    prune(&["-o", "x", "--dot", "x"]).fails(2, &["writes there too"]);
    prune(&["-o", "-", "--dot", "-"]).fails(2, &["writes there too"]);
    prune(&["-o", "-", "--json"]).fails(2, &["--json needs standard output"]);
    prune(&["-o", "kept.xlsx"]).fails(2, &["written as .csv"]);
    assert_eq!(sandbox.read("t.csv"), table);
}
