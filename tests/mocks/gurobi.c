// Stands in for the C API of Gurobi 12.0.0, which has no GRBemptyenv. It logs what matters to a licence in MOCK_LOG,
// refuses to start with the text of MOCK_REFUSAL, and ends its solves with the statuses listed in MOCK_STATUS.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int started, method, status;
} Env;

static int seats, solves;

static void note(const char* what, const char* name, const char* value) {
    FILE* log = fopen(getenv("MOCK_LOG"), "a");
    fprintf(log, name ? "%s %s %s\n" : "%s\n", what, name, value);
    fclose(log);
}

void GRBversion(int* major, int* minor, int* patch) { *major = 12, *minor = *patch = 0; }
const char* GRBgeterrormsg(Env* env) { return getenv("MOCK_REFUSAL") ? getenv("MOCK_REFUSAL") : "no second seat"; }

int GRBemptyenvinternal(Env** env, int major, int minor, int patch) {
    *env = calloc(1, sizeof(Env));
    (*env)->method = -1;
    return major != 12;
}

int GRBstartenv(Env* env) {
    note("start", NULL, NULL);
    if (getenv("MOCK_REFUSAL") || seats > 0)
        return 10009;
    seats = env->started = 1;
    return 0;
}

void GRBfreeenv(Env* env) {
    if (env->started)
        seats = 0, note("free", NULL, NULL);
    free(env);
}

int GRBgetparamtype(Env* env, const char* name) {
    return strncmp(name, "GURO_PAR_", 9) == 0 ? -1 : strcmp(name, "MIPGap") == 0 ? 2 : 1;
}

int GRBsetparam(Env* env, const char* name, const char* value) {
    if (env->started && (strcmp(name, "ThreadLimit") == 0 || strcmp(name, "WLSTokenDuration") == 0))
        return 10003;
    if (strcmp(name, "Method") == 0)
        env->method = atoi(value);
    note("set", name, value);
    return 0;
}

int GRBgetintparam(Env* env, const char* name, int* value) {
    *value = strcmp(name, "Method") == 0 ? env->method : 0;
    return 0;
}

int GRBgetdblparam(Env* env, const char* name, double* value) { return *value = 1e-4, 0; }

// A model is no more than its copy of the environment.
int GRBnewmodel(Env* env, Env** model) { return *model = memcpy(malloc(sizeof(Env)), env, sizeof(Env)), 0; }
int GRBfreemodel(Env* model) { return free(model), 0; }
Env* GRBgetenv(Env* model) { return model; }

int GRBoptimize(Env* model) {
    const char* status = getenv("MOCK_STATUS") ? getenv("MOCK_STATUS") : "2";
    for (int i = 0; i < solves && strchr(status, ','); i++)
        status = strchr(status, ',') + 1;
    solves++;
    model->status = atoi(status);
    note("optimize", NULL, NULL);
    return 0;
}

int GRBgetintattr(Env* model, const char* name, int* value) { return *value = model->status, 0; }

int GRBgetdblattrarray(Env* model, const char* name, int first, int count, double* values) {
    for (int i = 0; i < count; i++)
        values[i] = 1;
    return strcmp(name, "X") == 0 ? 0 : 10005;
}

int GRBgetdblattr(void) { return 10005; }
int GRBaddconstrs(void) { return 0; }
int GRBsetdblattr(void) { return 0; }
int GRBupdatemodel(void) { return 0; }
int GRBgetintattrarray(void) { return 0; }
int GRBsetintattrarray(void) { return 0; }
int GRBsetcallbackfunc(void) { return 0; }
int GRBcbget(void) { return 1; }
void GRBterminate(void) {}
