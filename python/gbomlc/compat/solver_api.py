"""gboml's functions that solve bare matrices."""

from ._unsupported import refusing

cbc_solver = refusing("cbc_solver", "GbomlGraph.solve_cbc")
clp_solver = refusing("clp_solver", "GbomlGraph.solve_clp")
cplex_solver = refusing("cplex_solver", "GbomlGraph.solve_cplex")
dsp_solver = refusing("dsp_solver", "GbomlGraph.solve_dsp")
gurobi_solver = refusing("gurobi_solver", "GbomlGraph.solve_gurobi")
highs_solver = refusing("highs_solver", "GbomlGraph.solve_highs")
scipy_solver = refusing("scipy_solver", "GbomlGraph.solve_highs")
xpress_solver = refusing("xpress_solver", "GbomlGraph.solve_xpress")
