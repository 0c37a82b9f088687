#include "compiler/ide/snippets.h"

namespace gboml {

std::span<const Snippet> blockSnippets() {
    static constexpr Snippet all[] = {
        {"#NODE with sections", "#NODE",
         "#NODE ${1:NAME}\n"
         "\t#PARAMETERS\n"
         "\t\t${2:cost} = ${3:1};\n"
         "\t#VARIABLES\n"
         "\t\texternal: ${4:flow}[T];\n"
         "\t#CONSTRAINTS\n"
         "\t\t$4[t] >= 0;\n"
         "\t#OBJECTIVES\n"
         "\t\tmin: $2 * $4[t];$0"},
        {"#NODE from a library", "#NODE", "#NODE ${1:NAME} = import ${3:$1} from \"$2\";$0"},
        {"#HYPEREDGE with a constraint", "#HYPEREDGE",
         "#HYPEREDGE ${1:NAME}\n"
         "\t#CONSTRAINTS\n"
         "\t\t$2 == $3;$0"},
        {"model", "model",
         "#TIMEHORIZON\n"
         "\tT = ${1:24 * 7}; // hours\n"
         "\n"
         "$0"},
        {"plant", "plant",
         "#NODE ${1:PLANT}\n"
         "\t#PARAMETERS\n"
         "\t\tcapacity_cost = ${2:60}; // EUR/kW/year\n"
         "\t\tavailability = ${3:{0, 0, 0, 0, 0, 0, 0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.9, 0.8, 0.7, 0.5, 0.3, 0.1, 0, 0, "
         "0, 0, 0, 0\\}};\n"
         "\t#VARIABLES\n"
         "\t\tinternal: capacity; // kW\n"
         "\t\texternal: power[T]; // kW\n"
         "\t#CONSTRAINTS\n"
         "\t\tpower[t] >= 0;\n"
         "\t\tpower[t] <= availability[mod(t, 24)] * capacity;\n"
         "\t#OBJECTIVES\n"
         "\t\tmin: capacity_cost * capacity * T / 8760;\n"
         "\n"
         "$0"},
        {"storage", "storage",
         "#NODE ${1:STORAGE}\n"
         "\t#PARAMETERS\n"
         "\t\tcapacity_cost = ${2:25}; // EUR/kWh/year\n"
         "\t\tefficiency = ${3:0.95};\n"
         "\t#VARIABLES\n"
         "\t\tinternal: capacity; // kWh\n"
         "\t\tinternal: level[T]; // kWh\n"
         "\t\texternal: charge[T]; // kW\n"
         "\t\texternal: discharge[T]; // kW\n"
         "\t#CONSTRAINTS\n"
         "\t\tlevel[mod(t+1, T)] == level[t] + efficiency * charge[t] - discharge[t] / efficiency;\n"
         "\t\tlevel[t] <= capacity;\n"
         "\t\tlevel[t] >= 0;\n"
         "\t\tcharge[t] >= 0;\n"
         "\t\tdischarge[t] >= 0;\n"
         "\t#OBJECTIVES\n"
         "\t\tmin: capacity_cost * capacity * T / 8760;\n"
         "\n"
         "$0"},
        {"balance", "balance",
         "#HYPEREDGE ${1:BALANCE}\n"
         "\t#PARAMETERS\n"
         "\t\tdemand = ${2:100}; // kW\n"
         "\t#CONSTRAINTS\n"
         "\t\tbalance: ${3:PLANT.power[t] + STORAGE.discharge[t]} == demand + ${4:STORAGE.charge[t]};\n"
         "\n"
         "$0"},
    };
    return all;
}

} // namespace gboml
