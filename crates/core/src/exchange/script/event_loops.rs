//! The loop that runs a model with events, in Python, R and Octave.
//!
//! Each of their solvers has its own idea of an event, and none lets a jump set off another or keeps them in order. So a
//! script has a short loop of its own, which calls the solver from one stop to the next and bisects for a `when`.

/// The line that keeps a row, with these margins: before a moment's events, after each of them, and after all. A flow
/// keeps both sides of a jump, and a model that steps only the state after it.
fn keeping(line: &str, margins: [usize; 2], is_stepped: bool) -> [String; 3] {
    let [outer, inner] = margins.map(|margin| format!("{}{line}\n", " ".repeat(margin)));
    if is_stepped { [String::new(), String::new(), outer] } else { [outer, inner, String::new()] }
}

/// It needs `events(t, state)` and `advance(t, stop, state)`. A model that steps has no moments between its `stops`.
pub fn python_loop(is_stepped: bool) -> String {
    let [before, each, after] = keeping("rows.append([t, *state])", [8, 16], is_stepped);
    let bisect = if is_stepped {
        ""
    } else {
        "        while (holds(stop, reached) & ~was_true).any() and stop - t > tiny:
            middle = (t + stop)/2
            trial = advance(t, middle, state)
            if (holds(middle, trial) & ~was_true).any():
                stop, reached = middle, trial
            else:
                t, state = middle, trial
"
    };
    format!(
        r#"def run(stops, next_times, periods):
    """Goes from stop to stop, and fires the events that are due, in order. A when is looked at only at the stops."""
    holds = lambda t, state: np.array(events(t, state)[0]) != 0
    tiny = 1e-9*(stops[-1] - stops[0])
    t, state = stops[0], np.array(start, float)
    was_true = holds(t, state)
    while True:
{before}        is_true = holds(t, state)
        due = (next_times <= t + tiny) | (is_true & ~was_true)
        was_true, event = is_true, 0
        while due.any():
            if due[event]:
                due[event] = False
                next_times[event] += periods[event]
                state = np.array(events(t, state)[1][event], float)
                is_true = holds(t, state)
                due |= is_true & ~was_true
                was_true = is_true
{each}            event = (event + 1) % len(due)
{after}        if t >= stops[-1] - tiny:
            return np.transpose(rows)[0], np.transpose(rows)[1:]
        stop = min(stops[stops > t + tiny][0], next_times.min())
        reached = advance(t, stop, state)
{bisect}        t, state = stop, reached
"#
    )
}

/// As [`python_loop`]. Each row of its result has the time and the state.
pub fn r_loop(is_stepped: bool) -> String {
    let [before, each, after] = keeping("rows[[length(rows) + 1]] <- c(t, state)", [4, 8], is_stepped);
    let bisect = if is_stepped {
        ""
    } else {
        "    while (any(holds(stop, reached) & !was_true) && stop - t > tiny) {
      middle <- (t + stop)/2
      trial <- advance(t, middle, state)
      if (any(holds(middle, trial) & !was_true)) {
        stop <- middle
        reached <- trial
      } else {
        t <- middle
        state <- trial
      }
    }
"
    };
    format!(
        "# Goes from stop to stop, and fires the events that are due, in order. A when is looked at only at the stops.
run <- function(stops, next_times, periods) {{
  holds <- function(t, state) events(t, state)$tests != 0
  tiny <- 1e-9*(max(stops) - stops[1])
  t <- stops[1]
  state <- start
  was_true <- holds(t, state)
  rows <- list()
  repeat {{
{before}    is_true <- holds(t, state)
    due <- next_times <= t + tiny | (is_true & !was_true)
    was_true <- is_true
    event <- 1
    while (any(due)) {{
      if (due[event]) {{
        due[event] <- FALSE
        next_times[event] <- next_times[event] + periods[event]
        state <- events(t, state)$jumps[[event]]
        is_true <- holds(t, state)
        due <- due | (is_true & !was_true)
        was_true <- is_true
{each}      }}
      event <- event %% length(due) + 1
    }}
{after}    if (t >= max(stops) - tiny) return(do.call(rbind, rows))
    stop <- min(stops[stops > t + tiny], next_times)
    reached <- advance(t, stop, state)
{bisect}    t <- stop
    state <- reached
  }}
}}
"
    )
}

/// As [`python_loop`], but `model` gives the tests, the jumps and the timing too.
pub fn octave_loop(is_stepped: bool) -> String {
    let [before, each, after] = keeping("rows(end + 1, :) = [t, state];", [4, 8], is_stepped);
    let bisect = if is_stepped {
        ""
    } else {
        "    while any(holds(stop, reached) & ~was_true) && stop - t > tiny
      middle = (t + stop)/2;
      trial = advance(t, middle, state);
      if any(holds(middle, trial) & ~was_true)
        stop = middle;
        reached = trial;
      else
        t = middle;
        state = trial;
      end
    end
"
    };
    format!(
        "
function result = holds(t, state)
  [~, ~, tests] = model(t, state);
  result = tests ~= 0;
end

% Goes from stop to stop, and fires the events that are due, in order. A when is looked at only at the stops.
function [times, result] = follow(stops, state)
  tiny = 1e-9*(stops(end) - stops(1));
  t = stops(1);
  [~, ~, ~, ~, timing] = model(t, state);
  next_times = timing(1, :);
  was_true = holds(t, state);
  rows = [];
  while true
{before}    is_true = holds(t, state);
    due = next_times <= t + tiny | (is_true & ~was_true);
    was_true = is_true;
    event = 1;
    while any(due)
      if due(event)
        due(event) = false;
        next_times(event) = next_times(event) + timing(2, event);
        [~, ~, ~, jumps] = model(t, state);
        state = jumps(event, :);
        is_true = holds(t, state);
        due = due | (is_true & ~was_true);
        was_true = is_true;
{each}      end
      event = mod(event, numel(due)) + 1;
    end
{after}    if t >= stops(end) - tiny
      break;
    end
    stop = min([stops(stops > t + tiny), next_times]);
    reached = advance(t, stop, state);
{bisect}    t = stop;
    state = reached;
  end
  times = rows(:, 1);
  result = rows(:, 2:end);
end
"
    )
}
