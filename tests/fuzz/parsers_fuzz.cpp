// A libFuzzer target for the parsers that we wrote; tools/fuzz builds and runs it.
#include <cstdlib>

#include "rpswave/config/config.hpp"
#include "rpswave/config/model_file/file_kind.hpp"
#include "rpswave/config/model_file/model_file.hpp"
#include "rpswave/config/start_file/start_table.hpp"
#include "rpswave/config/text.hpp"
#include "rpswave/cyclic/cyclic_kind.hpp"

namespace {

void try_config(const std::string& text) {
    using namespace rpswave;
    if (!default_kind()) {
        install_built_in_model();
    }
    GivenSettings given = parse_ini({text, "fuzz.ini"});
    if (given.contains("start") && !simplified(given["start"].text).starts_with("counts:")) {
        given.erase("start");  // it would name a file on this machine
    }
    if (given.contains("model") && !given["model"].text.starts_with("text:")) {
        given.erase("model");
    }
    const std::string stored = format_config(resolve_settings(given));
    try {
        if (format_config(settings_from_config(stored)) != stored) {
            std::abort();
        }
    } catch (const InputError&) {
        std::abort();
    }
}

void try_model(const std::string& text) {
    using namespace rpswave;
    const ModelFile file(TextLines(text, "fuzz.model"));
    try {
        if (kind_from_setting({inline_model(file.lines()), {}, {}})->naming.lines != file.lines()) {
            std::abort();
        }
    } catch (const InputError&) {
        std::abort();
    }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer calls this name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const std::string text(reinterpret_cast<const char*>(data), size);
        if (size % 3 == 0) {
            try_config(text);
        } else if (size % 3 == 1) {
            try_model(text);
        } else {
            using Names = std::vector<std::string>;
            const bool like_positions = text.find('X') != std::string::npos;
            rpswave::parse_start_table({text, "fuzz.csv"},
                                       {{2, 1 + size / 3 % 2},
                                        {20},
                                        like_positions ? Names{"x", "X"} : Names{"A", "B", "C"}});
        }
    } catch (const rpswave::InputError&) {
        // The one right way to refuse.
    }
    return 0;
}
