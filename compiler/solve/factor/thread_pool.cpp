#include "compiler/solve/factor/thread_pool.h"

#include <chrono>
#include <utility>

namespace gboml::solving {

namespace {

/// Waking a sleeping thread takes as long as a whole loop over a small model, so wait awake for a moment first.
template <class Condition>
void spinUntil(Condition isMet) {
    auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
    while (!isMet() && std::chrono::steady_clock::now() < end) {
    }
}

} // namespace

ThreadPool::ThreadPool(int threads) {
    for (int i = 1; i < threads; ++i)
        helpers.emplace_back([this] { help(); });
}

ThreadPool::~ThreadPool() {
    std::lock_guard lock(mutex);
    closing = true;
    ++generation;
    changed.notify_all();
}

void ThreadPool::run(int count, const std::function<void(int)>& task) {
    ParallelLoop loop{task, count};
    if (count > 1) {
        std::lock_guard lock(mutex);
        current = &loop;
        ++generation;
        changed.notify_all();
    }
    work(loop);
    spinUntil([&] { return busy == 0; });
    std::unique_lock lock(mutex);
    current = nullptr;
    changed.wait(lock, [&] { return busy == 0; });
    if (failure)
        std::rethrow_exception(std::exchange(failure, nullptr));
}

void ThreadPool::help() {
    for (unsigned seen = 0;;) {
        spinUntil([&] { return generation != seen; });
        std::unique_lock lock(mutex);
        changed.wait(lock, [&] { return generation != seen; });
        seen = generation;
        if (closing)
            return;
        if (ParallelLoop* loop = current) {
            ++busy;
            lock.unlock();
            work(*loop);
            lock.lock();
            --busy;
            changed.notify_all();
        }
    }
}

void ThreadPool::work(ParallelLoop& loop) {
    try {
        for (int index = loop.next++; index < loop.count; index = loop.next++)
            loop.task(index);
    } catch (...) {
        std::lock_guard lock(mutex);
        failure = std::current_exception();
    }
}

} // namespace gboml::solving
