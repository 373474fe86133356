#pragma once

#include <boost/mpi/communicator.hpp>
#include <boost/mpi/nonblocking.hpp>
#include <vector>

namespace rpswave {

/// Sends without waiting for the receiver. MPI may hold any send until it is received, and the
/// root and a worker often send to each other at the same moment.
class Outbox {
public:
    explicit Outbox(const boost::mpi::communicator& world) : world_(world) {}

    /// The message is copied, so it need not outlive the call.
    template <class Message>
    void post(int rank, int tag, const Message& message) {
        pending_.push_back(world_.isend(rank, tag, message));
    }

    void forget_delivered() {
        std::erase_if(pending_, [](auto& request) { return request.test().has_value(); });
    }

    /// Only for when every receiver is known to be listening.
    void wait_for_delivery() {
        boost::mpi::wait_all(pending_.begin(), pending_.end());
        pending_.clear();
    }

private:
    const boost::mpi::communicator& world_;
    std::vector<boost::mpi::request> pending_;
};

}  // namespace rpswave
