#pragma once

#include "compiler/expand/compiled.h"
#include "compiler/project/settings.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// The flow that costs are divided by: what `--per 'PATH*FACTOR UNIT'` names.
struct PerFlow {
    std::string path;
    double factor = 1;
    std::optional<double> fixedTotal; ///< Of a parameter, before the factor.
    std::string unit;                 ///< Of the amount; empty if unknown.
    std::string currency;             ///< Of the objective; likewise.
    /// A cost per unit times `usualScale` is in `usualUnit`, such as `€/MWh`; that is empty if it cannot be told.
    std::string usualUnit;
    double usualScale = 1;
};

/// `presentation.per` without its factor; empty if there is none.
std::string perPathOf(const Presentation& presentation);
/// Whether the path names a variable or parameter. The model may have errors.
bool declares(const Model& model, const std::string& path);
/// Whether the path starts with one of the model's top blocks, or nearly. If not, it is meant for another model.
bool mayConcern(const Model& model, const std::string& path);

/// Throws UsageError unless `presentation.per` names a variable or parameter of this valid model.
PerFlow findPerFlow(const Model& model, const Presentation& presentation);

struct PerUnit : PerFlow {
    PerUnit(PerFlow flow, double total, double objective);
    /// `0.1497 M€/GWh, or 149.7 €/MWh`
    std::string describe() const;

    double amount;
    std::optional<double> cost; ///< Nothing if no amount was delivered.
};

/// Nothing without a solution, or if no flow of this model was chosen.
std::optional<PerUnit> perUnitOf(const Compiled& compiled, const Solution& solution, const Presentation& presentation);

/// The one currency that the model's comments use, such as `M€`; empty if they use none or several.
std::string currencyOf(const Model& model);

} // namespace gboml
