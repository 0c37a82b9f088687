#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gboml::solving {

/// Threads that stay up between the thousands of short parallel loops of one solve.
class ThreadPool {
public:
    /// The count includes the calling thread.
    explicit ThreadPool(int threads);
    ~ThreadPool();

    /// Calls `task` for each number below `count`, in any order, and rethrows a task's exception.
    void run(int count, const std::function<void(int)>& task);

private:
    struct ParallelLoop {
        const std::function<void(int)>& task;
        int count;
        std::atomic<int> next = 0;
    };

    void help();
    void work(ParallelLoop& loop);

    std::mutex mutex; // Guards all below but `helpers`; the atomics are also read without it, while spinning.
    std::condition_variable changed;
    ParallelLoop* current = nullptr;
    std::atomic<unsigned> generation = 0;
    std::atomic<int> busy = 0;
    bool closing = false;
    std::exception_ptr failure;
    std::vector<std::jthread> helpers;
};

} // namespace gboml::solving
