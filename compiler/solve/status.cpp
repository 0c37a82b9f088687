#include "compiler/solve/solver.h"

namespace gboml {

std::string_view statusName(Status status) {
    switch (status) {
    case Status::Optimal: return "optimal";
    case Status::Feasible: return "feasible";
    case Status::Infeasible: return "infeasible";
    case Status::Unbounded: return "unbounded";
    case Status::InfeasibleOrUnbounded: return "infeasible-or-unbounded";
    case Status::Stopped: return "stopped";
    case Status::Cancelled: return "cancelled";
    case Status::Error: break;
    }
    return "error";
}

const std::vector<std::string>& solverNames() {
    static const std::vector<std::string> names{"auto", "cbc", "highs", "gurobi", "cplex", "ipm", "xpress"};
    return names;
}

} // namespace gboml
