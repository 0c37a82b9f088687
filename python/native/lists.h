// Python lists of floats, made faster than NumPy's `tolist` makes them. Most of that time goes into objects and into
// the first touch of their memory, so equal neighbours share one float, and another thread touches the memory ahead.
#pragma once

#include <cstddef>

namespace gboml::python {

// CPython's objects, as `_lists.py` has found them to be.
struct Object {
    ptrdiff_t references;
    const void* type;
};
struct Float : Object {
    double value;
};
struct List : Object {
    ptrdiff_t size;
    Object** items;
    ptrdiff_t capacity;
};

/// CPython's `PyObjectArenaAllocator`: where the memory of small objects comes from.
struct ArenaAllocator {
    void* context;
    void* (*allocate)(void* context, size_t bytes);
    void (*release)(void* context, void* arena, size_t bytes);
};

/// What we need of CPython, handed over by `_lists.py`, since the library is built without its headers.
struct Interpreter {
    List* (*newList)(ptrdiff_t size);
    void* (*allocateItems)(size_t bytes);
    void* (*allocateObject)(size_t bytes);
    void (*release)(Object*);
    Object* (*noMemory)();
    void (*getArenaAllocator)(ArenaAllocator*);
    void (*setArenaAllocator)(ArenaAllocator*);
    const void* floatType;
    size_t arenaBytes;
};

/// A list with a new list for each array, or null with Python's error set. The caller holds the GIL.
Object* makeLists(const Interpreter& python, const double* const* arrays, const size_t* lengths, size_t count);

} // namespace gboml::python
