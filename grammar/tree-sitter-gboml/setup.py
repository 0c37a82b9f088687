from setuptools import Extension, setup

binding = Extension(
    "tree_sitter_gboml._binding",
    sources=["bindings/python/tree_sitter_gboml/binding.c", "src/parser.c"],
    include_dirs=["src"],
    define_macros=[("Py_LIMITED_API", "0x03090000")],
    py_limited_api=True,
)
setup(
    packages=["tree_sitter_gboml", "tree_sitter_gboml.queries"],
    package_dir={"tree_sitter_gboml": "bindings/python/tree_sitter_gboml", "tree_sitter_gboml.queries": "queries"},
    package_data={"tree_sitter_gboml": ["*.pyi", "py.typed"], "tree_sitter_gboml.queries": ["*.scm"]},
    ext_modules=[binding],
    options={"bdist_wheel": {"py_limited_api": "cp39"}},
)
