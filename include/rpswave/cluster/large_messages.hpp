// Gathering and scattering at any size. Boost.MPI's own count the bytes of all ranks in one int.
#pragma once

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/mpi/communicator.hpp>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace rpswave {

/// Rank 0 gets the bytes of each rank, and the others get nothing.
std::vector<std::string> gather_bytes(const boost::mpi::communicator& world,
                                      const std::string& mine);

/// Each rank gets its own of rank 0's.
std::string scatter_bytes(const boost::mpi::communicator& world,
                          const std::vector<std::string>& all);

template <class T>
std::string as_message(const T& value) {
    std::ostringstream out;
    boost::archive::binary_oarchive(out, boost::archive::no_header) << value;
    return std::move(out).str();
}

template <class T>
T from_message(std::string message) {
    std::istringstream in(std::move(message));
    T value;
    boost::archive::binary_iarchive(in, boost::archive::no_header) >> value;
    return value;
}

template <class T>
std::vector<T> gather_values(const boost::mpi::communicator& world, const T& mine) {
    std::vector<T> all;
    for (std::string& message : gather_bytes(world, as_message(mine))) {
        all.push_back(from_message<T>(std::move(message)));
    }
    return all;
}

template <class T>
T scatter_values(const boost::mpi::communicator& world, std::vector<T> all) {
    std::vector<std::string> messages;
    messages.reserve(all.size());
    for (T& value : all) {
        messages.push_back(as_message(std::exchange(value, {})));
    }
    return from_message<T>(scatter_bytes(world, messages));
}

}  // namespace rpswave
