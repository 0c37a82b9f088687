#include <Python.h>

void* tree_sitter_gboml(void);

static PyObject* language(PyObject* Py_UNUSED(module), PyObject* Py_UNUSED(arguments)) {
    return PyCapsule_New(tree_sitter_gboml(), "tree_sitter.Language", NULL);
}

static PyMethodDef methods[] = {{"language", language, METH_NOARGS, "The language, for tree_sitter.Language."}, {NULL}};
static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_binding", NULL, 0, methods};

PyMODINIT_FUNC PyInit__binding(void) {
    return PyModuleDef_Init(&module);
}
