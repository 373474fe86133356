// The names that a model file declares, and what a formula or a comment means by them.
#pragma once

#include <map>
#include <set>

#include "rpswave/config/model_file/model_file.hpp"
#include "rpswave/config/model_file/statement.hpp"

namespace rpswave {

/// A mistake is a ValueError, unless it lies in another line than the one at hand.
class ModelNames {
public:
    explicit ModelNames(ModelFile& file) : file_(file) {}

    void declare_species(const Statement& statement);
    void declare_parameter(const Statement& statement);
    /// Once all are declared, sorts them into the file's free and derived ones.
    void settle_parameters();

    bool is_species(const std::string& name) const;
    bool is_declared(const std::string& name) const {
        return name == "N" || places_.contains(name);
    }

    Formula formula(const std::string& text);
    void note_use(const std::string& name) { used_.insert(name); }
    /// Refuses a species that is never used, and notes such a parameter in the file.
    void check_uses();

private:
    void declare(const std::string& name, const std::string& place);
    void require_value(const std::string& name) const;
    std::string remedy_for_unknown(const std::string& name) const;
    Formula read(const std::string& text, const Formula::Lookup& lookup) const;

    ModelFile& file_;
    std::vector<Statement> definitions_;
    std::map<std::string, std::string> places_;
    std::set<std::string> used_;
};

}  // namespace rpswave
