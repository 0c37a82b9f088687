#pragma once

#include "compiler/platform/library.h"
#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

enum class OptionType : uint8_t { Unknown, Whole, Real, Text };

/// An option's value as solvers parse it; theirs stop reading a number at the first fault. Throws BadOption.
std::string checkedOption(std::string_view solver, OptionType type, const std::string& name, const std::string& value);
[[noreturn]] void refuseValue(std::string_view solver, const std::string& name, const std::string& value);

/// Whether two option names are the same but for letter case.
bool sameName(std::string_view a, std::string_view b);

/// For a solver that ended by itself, short of an optimum and of any limit that the user set. Its point is kept if it
/// is a solution, and the failure lets another solver try.
[[noreturn]] void giveUp(Monitor& monitor, std::span<const double> values, const std::string& reason);

void reportSearch(Monitor& monitor, double objective, double bound);

/// What the solvers that are loaded at run time have in common.
class LoadedBackend : public Backend {
public:
    BackendResult solve(const LinearProgram& program, Start start, Monitor& watcher) final;

protected:
    /// Each solver has its own numbers for the states.
    struct Basis {
        std::vector<int> columns, rows;
    };

    explicit LoadedBackend(const std::string& path) : library(Path(path)) {}

    /// Replaces the solver's program.
    virtual void load(const LinearProgram& program) = 0;
    /// Puts the basis in and chooses the primal or dual simplex, unless the user has chosen a method. False if that
    /// method takes no basis.
    virtual bool startFrom(Basis& basis, bool primal) = 0;
    virtual BackendResult optimise() = 0;
    /// Fills a basis of the right size; false if the solve left none.
    virtual bool readBasis(Basis& basis) = 0;

    /// The arguments' types make the signature, so they must be exactly those of the C function.
    template <class... Arguments>
    int invoke(const char* name, Arguments... arguments) const {
        return library.get<int(Arguments...)>(name)(arguments...);
    }

    /// A letter or number for each column.
    template <class Kind>
    static std::vector<Kind> columnKinds(const LinearProgram& program, Kind continuous, Kind integer) {
        std::vector<Kind> kinds(program.columns(), continuous);
        for (int column : program.integers)
            kinds[column] = integer;
        return kinds;
    }

    void reportInteriorPoint(double primal, double dual) const;
    void reportSimplex(double objective) const;

    SharedLibrary library;
    BackendOptions settings;
    // Of the solve that is running.
    Monitor* monitor = nullptr;
    int columns = 0;
    int rows = 0;
    bool isInteger = false;

private:
    /// Kept here, so that the solver can let go of its model and licence between solves.
    std::optional<Basis> lastBasis;
};

} // namespace gboml::solving
