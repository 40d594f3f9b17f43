// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/air.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>
#include <thread>

namespace gr::postofdm::simulated {
namespace {

using seconds = std::chrono::duration<double>;

/// Locks on these bytes of a shared air tell who is there. A process that dies gives them up.
enum class role { user, transmitter };

bool lock(int file, role byte, short kind, int command = F_OFD_SETLK)
{
    struct flock range = {};
    range.l_type = kind;
    range.l_start = static_cast<off_t>(byte);
    range.l_len = 1;
    return fcntl(file, command, &range) == 0;
}

} // namespace

int64_t sample_now(double rate)
{
    return static_cast<int64_t>(seconds(clock::now().time_since_epoch()).count() * rate);
}

bool wait_for_sample(int64_t sample, double rate, clock::time_point deadline)
{
    const clock::time_point due(
        std::chrono::ceil<clock::duration>(seconds(static_cast<double>(sample) / rate)));
    if (due > clock::now()) {
        std::this_thread::sleep_until(std::min(due, deadline));
    }
    return due <= clock::now();
}

air::air()
{
    map(MAP_PRIVATE | MAP_ANONYMOUS);
}

air::air(const std::string& name) : d_name("/postofdm_sim-" + std::to_string(getuid()) + "-" + name)
{
    // The last user may remove the air between our opening and our locking it.
    for (struct stat status = {}; status.st_nlink == 0;) {
        release();
        d_file = shm_open(d_name.c_str(), O_RDWR | O_CREAT, S_IRUSR | S_IWUSR);
        if (d_file < 0 || !lock(d_file, role::user, F_RDLCK, F_OFD_SETLKW) ||
            fstat(d_file, &status) != 0) {
            fail(errno);
        }
    }
    if (const int error = posix_fallocate(d_file, 0, sizeof(memory))) {
        fail(error);
    }
    map(MAP_SHARED);
}

air::~air()
{
    munmap(d_memory, sizeof(memory));
    release();
}

void air::map(int flags)
{
    void* address = mmap(nullptr, sizeof(memory), PROT_READ | PROT_WRITE, flags, d_file, 0);
    if (address == MAP_FAILED) {
        fail(errno);
    }
    d_memory = static_cast<memory*>(address);
}

void air::fail(int error)
{
    release();
    throw std::system_error(error, std::generic_category(), "no memory for the air " + d_name);
}

void air::release()
{
    if (d_file < 0) {
        return;
    }
    struct stat status = {};
    if (lock(d_file, role::user, F_WRLCK) && fstat(d_file, &status) == 0 && status.st_nlink > 0) {
        shm_unlink(d_name.c_str());
    }
    close(d_file);
    d_file = -1;
}

bool air::claim()
{
    return lock(d_file, role::transmitter, F_WRLCK);
}

void air::begin(double rate, int64_t first)
{
    d_memory->end = 0;
    d_memory->rate = rate;
    d_memory->first = first;
    d_memory->end = first;
}

void air::append(const cfloat* samples, int64_t count)
{
    const int64_t first = end();
    for (int64_t done = std::max<int64_t>(0, count - capacity); done < count;) {
        const int64_t place = (first + done) % capacity;
        const int64_t piece = std::min(count - done, capacity - place);
        if (samples != nullptr) {
            std::copy_n(samples + done, piece, d_memory->ring + place);
        } else {
            std::fill_n(d_memory->ring + place, piece, cfloat{});
        }
        done += piece;
    }
    d_memory->end = first + count;
}

void air::read(int64_t first, int64_t count, cfloat* out) const
{
    const int64_t newest = end();
    const int64_t last = std::min(first + count, newest);
    std::fill_n(out, count, cfloat{});
    for (int64_t next = std::max({first, d_memory->first.load(), newest - capacity});
         next < last;) {
        const int64_t piece = std::min(last - next, capacity - next % capacity);
        std::copy_n(d_memory->ring + next % capacity, piece, out + (next - first));
        next += piece;
    }
}

} // namespace gr::postofdm::simulated
