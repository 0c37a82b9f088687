#include <cstdlib>
#include <gtest/gtest.h>

int main(int count, char** arguments) {
    // The properties try the same cases in every run, unless RC_PARAMS asks for others.
    setenv("RC_PARAMS", "seed=1 max_success=300", 0);
    testing::InitGoogleTest(&count, arguments);
    return RUN_ALL_TESTS();
}
