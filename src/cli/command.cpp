#include "rpswave/cli/command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rpswave/config/search.hpp"
#include "rpswave/store/csv_tables.hpp"

namespace rpswave {

namespace {

ExitStatus run_or_check(const Arguments& arguments) {
    return arguments.has("check-array") ? check_array(arguments) : ensemble_command(arguments);
}

std::vector<Command> make_commands() {
    using Input = Command::Input;
    const Option resumed{"output", "FILE", "the result; resumed or extended if it exists"};
    const Option array{"check-array", "SHARDS",
                       "only check that a job array could make FILE, and list its results"};
    const Option output{"output", "FILE", "the result"};
    const Option overwrite{"overwrite", "", "replace the output if it is an rpswave file"};
    const Option where{
        "where", "CHOICE",
        "only the points or curves with these settings, as 'cells=[4, 16], capacity=50'"};
    const std::string tables =
        fmt::format("one of {} (default: the first)", fmt::join(csv_table_names(), ", "));
    const std::string observables = fmt::format("of {} (default: the file's)",
                                                fmt::join(observable_names(*default_kind()), ", "));
    std::vector<Command> commands{
        {"run",
         "Simulate an ensemble at one point or over a sweep",
         "mpirun rpswave run --capacity '[100, 1000]' --cells 16 -o sweep.h5",
         Input::config,
         {resumed, array},
         run_or_check,
         &sweep_method},
        {"theory",
         "Write the theory alone",
         "rpswave theory --capacity '[50, 5000]' -o theory.h5",
         Input::config,
         {output, overwrite},
         theory_command,
         &theory_method},
        {"meanfield",
         "Integrate the deterministic equations",
         "rpswave meanfield --cells 128 --capacity 50 -o waves.h5",
         Input::config,
         {output, overwrite},
         mean_field_command,
         &mean_field_method},
        {"spectrum",
         "Compute spectra again from a file's stored trajectories",
         "mpirun rpswave spectrum sweep.h5 --segment 256 -o welch.h5",
         Input::one_file,
         {output,
          overwrite,
          {"window", "NAME", "hann or rectangular (default: the file's)"},
          {"observables", "LIST", observables},
          {"smoothing", "CELLS", "for spirals (default: the file's)"},
          {"from", "TIME", "first time to use (default: the first stored)"},
          {"to", "TIME", "last time to use (default: the last stored)"},
          {"segment", "SAMPLES", "length of Welch's segments (default: the whole range)"},
          {"overlap", "SHARE", "of one segment with the next (default: 0.5)"},
          {"time-limit", "TIME", "as SLURM spells it (default: the SLURM job's)"}},
         spectrum_command,
         &reanalysis_method},
        {"plan",
         "Check the settings; estimate time, memory and file size",
         "rpswave plan --capacity 'geomspace(100, 10000, 36)' --ranks 64",
         Input::config,
         {{"ranks", "N", "ranks to plan for (default: enough for about an hour)"},
          {"search", "",
           "plan for a search (default: if CONFIG has a search's keys and no realisations)"},
          {"sweep", "", "plan for run, whatever CONFIG has"}},
         plan_command,
         nullptr,
         false},
        {"status",
         "Show progress and results so far, also while a job or an array runs",
         "rpswave status sweep.h5",
         Input::many_files,
         {{"json", "", "print JSON"}, {"config", "", "print the settings, as a CONFIG"}},
         status_command,
         nullptr,
         false},
        {"merge",
         "Join the shards of a job array",
         "rpswave merge sweep.shard-*.h5 -o sweep.h5",
         Input::many_files,
         {output, overwrite},
         merge_command},
        {"export",
         "Write a table of one file or several as CSV",
         "rpswave export sweep.h5 --table spectrum -o sweep.csv",
         Input::many_files,
         {{"table", "NAME", tables},
          {"point", "N", "only this point of each file, from 0"},
          where,
          {"output", "CSV", "where to write it (default: standard output)"}},
         export_command,
         nullptr,
         false},
        {"plot",
         "Draw the figure that suits one file or several",
         "rpswave plot sweep.h5 -o sweep.png",
         Input::many_files,
         {{"output", "PICTURE", "ending in .png, .pdf or .svg; or .gif for a 2D trajectory"},
          {"kind", "NAME",
           "spectrum, spectra, temporal, trajectory, phase, grid, capacity, sweep, series, "
           "extinction, structure, spirals, window, crossing, regimes, profile, spreading or "
           "distribution (default: by the file)"},
          {"point", "N", "which point to draw, from 0; or a list, as 0,2,5, to overlay them"},
          where,
          {"colour", "SETTING", "that colours stand for (default: one that differs)"},
          {"marker", "SETTING", "that markers stand for (default: another)"},
          {"labels", "LIST", "your own words for the legend"},
          {"times", "FROM,TO", "the range of time of a film or of snapshots"},
          {"measure", "NAME", "the dataset for grid and sweep (default: by the criterion)"},
          {"species", "LIST", "which species to draw, as A,B (default: all)"},
          {"against", "SETTING", "along the horizontal axis (default: one that differs)"},
          {"up", "SETTING", "along the vertical axis of grid and regimes (default: another)"},
          {"log", "AXES", "the logarithmic axes of a chart: x, y, xy or none"},
          {"size", "WxH", "in inches, or as 8.6x6cm"},
          {"dpi", "N", "dots to an inch (default: 200)"},
          {"style", "NAME", "a matplotlib style, or a file of one"},
          {"no-warnings", "", "print the file's warnings here, and not under the picture"}},
         plot_command,
         nullptr,
         false},
    };
    // The searches follow the commands for a sweep and for its theory.
    auto place = std::ranges::find(commands, &theory_method, &Command::method);
    for (const Method* method : search_methods()) {
        const Search::Help help = method->search->help();
        place = commands.insert(place + 1, {std::string(method->name),
                                            help.summary,
                                            help.example,
                                            Input::config,
                                            {resumed, array},
                                            run_or_check,
                                            method});
    }
    return commands;
}

}  // namespace

const std::vector<Command>& all_commands() {
    static const std::vector<Command> commands = make_commands();
    return commands;
}

}  // namespace rpswave
