// Drives the fuzz target without libFuzzer: seeded FIRST COUNT [CASES].
//
// It runs COUNT random inputs, from the seed FIRST on, and then each line of the file CASES, which holds an
// input in hexadecimal and after it a description. An input that fails is printed in that form, and
// FUZZ_TRACE=1 prints its calls.

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <fstream>
#include <string>

#include "twins.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static std::string running;

static void report(int signal) {
    if (write(STDERR_FILENO, running.data(), running.size()) < 0) _exit(1);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

static void run(const std::string &line) {
    running = line + "\n";
    std::vector<uint8_t> input;
    for (size_t at = 0; at + 1 < line.size() && line[at] != ' '; at += 2) {
        input.push_back(uint8_t(std::stoi(line.substr(at, 2), nullptr, 16)));
    }
    // Far longer than any input takes: a hang.
    alarm(300);
    LLVMFuzzerTestOneInput(input.data(), input.size());
}

int main(int argc, char **argv) {
    if (argc < 3) return std::fputs("usage: seeded FIRST COUNT [CASES]\n", stderr), 2;
    for (int signal : {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGALRM}) std::signal(signal, report);

    long first = std::stol(argv[1]), count = std::stol(argv[2]), inputs = count;
    for (long seed = first; seed < first + count; seed++) {
        Noise noise(seed);
        std::string line;
        for (int digit = 0; digit < 600; digit++) line += "0123456789abcdef"[noise.bits() % 16];
        run(line + " seed " + std::to_string(seed));
    }
    if (argc > 3) {
        std::ifstream cases(argv[3]);
        PROMISE(cases.is_open());
        for (std::string line; std::getline(cases, line); inputs++) run(line);
    }

    std::printf("%ld inputs; calls by status:", inputs);
    for (long calls : status_counts) std::printf(" %ld", calls);
    std::puts("");
    PROMISE(status_counts[REMAP_OK] >= count);
}
