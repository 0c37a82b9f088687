// Stands in for HiGHS 1.7.0, whose callbacks get a plain struct. It reports one solution that way, and is then stopped.

#include <stdint.h>

typedef struct {
    int log_type;
    double running_time;
    int simplex_iterations, ipm_iterations, pdlp_iterations;
    double objective;
    int64_t nodes;
    double primal_bound, dual_bound, gap;
    double* solution;
} Data;

static void (*callback)(int, const char*, const Data*, int*, void*);
static void* context;

const char* Highs_version(void) { return "1.7.0"; }
void* Highs_create(void) { return &context; }
int Highs_getSizeofHighsInt(void) { return sizeof(int); }
int Highs_setCallback(void* highs, void* function, void* data) { return callback = function, context = data, 0; }
int Highs_getModelStatus(void) { return 17; }

int Highs_run(void* highs) {
    double solution[] = {1, 1};
    Data data = {.primal_bound = 2, .dual_bound = 1, .solution = solution};
    int interrupt = 0;
    callback(4, "", &data, &interrupt, context);
    callback(6, "", &data, &interrupt, context);
    return 0;
}

void Highs_destroy(void) {}
void Highs_resetGlobalScheduler(void) {}
int Highs_resetOptions(void) { return 0; }
int Highs_getOptionType(void) { return 0; }
int Highs_setStringOptionValue(void) { return 0; }
int Highs_passMip(void) { return 0; }
int Highs_startCallback(void) { return 0; }
int Highs_getIntInfoValue(void) { return 0; }
int Highs_getDoubleInfoValue(void) { return -1; }
