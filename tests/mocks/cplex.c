// Linked against the real CPLEX, which does all else: ends every solve with the status STATUS.

int CPXgetstat(void* environment, void* problem) { return STATUS; }
