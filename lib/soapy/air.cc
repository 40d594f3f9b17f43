// SPDX-License-Identifier: GPL-3.0-or-later
#include "soapy/air.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstddef>
#include <system_error>
#include <thread>

namespace gr::postofdm::simulated {
namespace {

using seconds = std::chrono::duration<double>;

// Locks on a shared air's bytes tell who is there, and a process that dies gives them up. Each role
// has its byte, and every user holds the one after those.
constexpr off_t users_byte = 2;

struct flock byte_lock(off_t byte, short kind)
{
    struct flock range = {};
    range.l_type = kind;
    range.l_start = byte;
    range.l_len = 1;
    return range;
}

bool lock(int file, off_t byte, short kind, int command = F_OFD_SETLK)
{
    struct flock range = byte_lock(byte, kind);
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
        if (d_file < 0 || !lock(d_file, users_byte, F_RDLCK, F_OFD_SETLKW) ||
            fstat(d_file, &status) != 0) {
            fail(errno);
        }
    }
    allocate(0);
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
    if (lock(d_file, users_byte, F_WRLCK) && fstat(d_file, &status) == 0 && status.st_nlink > 0) {
        shm_unlink(d_name.c_str());
    }
    close(d_file);
    d_file = -1;
}

bool air::join(role mine)
{
    const auto index = static_cast<size_t>(mine);
    d_roles[index] = !is_shared() || lock(d_file, static_cast<off_t>(mine), F_WRLCK);
    return d_roles[index];
}

void air::leave(role mine)
{
    if (d_roles[static_cast<size_t>(mine)].exchange(false) && is_shared()) {
        lock(d_file, static_cast<off_t>(mine), F_UNLCK);
    }
    announce_change();
}

bool air::has(role other) const
{
    struct flock range = byte_lock(static_cast<off_t>(other), F_WRLCK);
    return d_roles[static_cast<size_t>(other)] ||
           (is_shared() && fcntl(d_file, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK);
}

void air::allocate(int64_t ring_size)
{
    const auto bytes = static_cast<off_t>(offsetof(memory, ring) + ring_size * sizeof(cfloat));
    if (const int error = is_shared() ? posix_fallocate(d_file, 0, bytes) : 0) {
        fail(error);
    }
}

void air::reserve(int64_t queue)
{
    const int64_t size = queue + deepest_queue_in + spare_room;
    if (size > d_memory->ring_size) {
        allocate(size);
        // The last transmitter's samples would be in the wrong places.
        d_memory->first = end();
        d_memory->ring_size = size;
    }
}

void air::begin(double rate, int64_t first, double ppm)
{
    d_memory->end = 0;
    d_memory->ppm = ppm;
    d_memory->rate = rate;
    d_memory->first = first;
    d_memory->end = first;
}

void air::append(const cfloat* samples, int64_t count)
{
    const int64_t first = end();
    const int64_t size = d_memory->ring_size;
    for (int64_t done = std::max<int64_t>(0, count - size); done < count;) {
        const int64_t place = (first + done) % size;
        const int64_t piece = std::min(count - done, size - place);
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
    const int64_t size = d_memory->ring_size;
    const int64_t last = std::min(first + count, newest);
    std::fill_n(out, count, cfloat{});
    for (int64_t next = std::max({first, d_memory->first.load(), newest - size}); next < last;) {
        const int64_t piece = std::min(last - next, size - next % size);
        std::copy_n(d_memory->ring + next % size, piece, out + (next - first));
        next += piece;
    }
}

void air::report_sent(int64_t end)
{
    d_memory->sent = end;
    announce_change();
}

bool air::wait_until_wanted(int64_t sample, clock::time_point deadline)
{
    return wait_until([&] { return sample <= wanted() || !has(role::receiver); }, deadline);
}

bool air::wait_until_sent(int64_t end, clock::time_point deadline)
{
    d_memory->wanted = end;
    announce_change();
    return wait_until([&] { return end <= sent() || !has(role::transmitter); }, deadline);
}

// Unlike a shared mutex, a futex cannot be left locked by a process that dies.
void air::announce_change()
{
    ++d_memory->changes;
    syscall(SYS_futex, &d_memory->changes, FUTEX_WAKE, INT_MAX);
}

bool air::wait_until(const std::function<bool()>& holds, clock::time_point deadline)
{
    for (uint32_t seen = d_memory->changes; !holds(); seen = d_memory->changes) {
        const int64_t left = std::chrono::nanoseconds(deadline - clock::now()).count();
        if (left <= 0) {
            return false;
        }
        const timespec patience{left / std::nano::den, left % std::nano::den};
        syscall(SYS_futex, &d_memory->changes, FUTEX_WAIT, seen, &patience);
    }
    return true;
}

} // namespace gr::postofdm::simulated
