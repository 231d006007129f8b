//! Octave or MATLAB. The two want a script's functions in different places, so it is a function file, which suits both.

use super::Program;
use crate::scenario::Error;

pub fn write(program: &Program) -> Result<String, Error> {
    if program.histories.is_some() {
        return Err(Error::new("Octave has no solver for delay equations. Export this model to R, Python or XPPAUT."));
    }
    let [from, to] = program.time();
    let state: Vec<String> = (1..).zip(&program.variables).map(|(k, name)| format!("{name} = state({k});")).collect();
    let outputs = match program.outputs.len() {
        0 => String::new(),
        _ => "  for row = 1:numel(times)\n    [~, outputs(row, :)] = model(times(row), result(row, :));\n  end\n  result = [result, outputs];\n".to_owned(),
    };
    let chart = |(row, chart): (usize, &Vec<(usize, String)>)| {
        let (columns, labels): (Vec<String>, Vec<&str>) =
            chart.iter().map(|(column, label)| ((column + 1).to_string(), label.as_str())).unzip();
        let title =
            if row == 1 { format!("  title({}, 'Interpreter', 'none');\n", program.title()) } else { String::new() };
        let draw = if program.study.scenario.log { "semilogy" } else { "plot" };
        format!(
            "  subplot({}, 1, {row});\n  {draw}(times, result(:, [{}]));\n  legend({{{}}}, 'Interpreter', 'none');\n{title}",
            program.charts.len(),
            columns.join(", "),
            labels.join(", ")
        )
    };
    let pick =
        "\nfunction result = pick(test, yes, no)\n  if test\n    result = yes;\n  else\n    result = no;\n  end\nend\n";
    Ok(format!(
        r#"% A scenario from Creel. Save it as creel_model.m, and run creel_model.
function [times, result] = creel_model()
  start = [{}];
  [times, result] = ode45(@model, linspace({from}, {to}, 501), start, odeset('RelTol', 1e-9, 'AbsTol', {}, 'MaxStep', {}));
{outputs}
{}  xlabel('time, t');
end

function [rates, outputs] = model(t, state)
{}
{}{}  rates = [{}];
  outputs = [{}];
end
{}"#,
        program.start(),
        program.floors(["[", "]"]),
        program.longest_step(),
        (1..).zip(&program.charts).map(chart).collect::<String>(),
        Program::indented(&program.constants, "  "),
        Program::indented(&state, "  "),
        Program::indented(&program.body, "  "),
        program.rates.join("; "),
        program.outputs.join(", "),
        if program.constants.iter().chain(&program.body).any(|line| line.contains("pick(")) { pick } else { "" },
    ))
}
