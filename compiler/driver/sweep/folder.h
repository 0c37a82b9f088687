#pragma once

#include "compiler/driver/sweep/scenario_result.h"

namespace gboml::sweep {

/// Scenarios that went to Slurm as one job array, in the order of its task numbers.
struct Batch {
    std::string name;
    ScenarioTable table;
    std::vector<Key> fingerprints;
    std::string clusters; ///< As `sbatch --clusters` takes them; empty for the local one.
};

/// The output folder of a sweep. Every file in it is replaced atomically, and a scenario's record is written after its
/// result, so a sweep may be killed at any moment. Different scenarios may be stored by different threads and machines.
class SweepFolder {
public:
    /// Creates the folder, or checks its format. Throws UsageError and DiskError, as do the other members.
    explicit SweepFolder(const Path& path);

    Path pathOf(const std::string& relative) const { return root / relative; }
    /// All that a sweep of this table may replace, relative to the folder.
    static std::vector<std::string> filesFor(const ScenarioTable& table);
    /// Relative to the folder. Whatever the name holds, this is a plain file of its own in `results/`.
    static std::string resultFile(const std::string& scenario);

    /// Nothing unless the scenario was solved with this fingerprint, and its result is still whole.
    std::optional<ScenarioResult> load(const std::string& scenario, Key fingerprint) const;
    /// Call before writing a new result, so that the old record cannot vouch for it.
    void forget(const std::string& scenario) const;
    void store(const std::string& scenario, const ScenarioResult& result) const;

    std::vector<Batch> batches() const;
    Batch batch(const std::string& name) const;
    void storeBatch(const Batch& batch) const;
    void forgetBatch(const std::string& name) const;

    void write(const std::string& relative, std::string_view text) const;

private:
    Path root;
};

} // namespace gboml::sweep
