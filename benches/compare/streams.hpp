// The calls that take a stream of frames, one-shot or through a trainer.
#pragma once

#include "measure.hpp"

enum class Job { hull2, maxima, hull3 };

// One job with its reused result handle, and a trainer if it is to learn.
class Runner {
  public:
    Runner(Job job, bool learns, const hw_options *options = nullptr);
    // The seconds taken by one call.
    double time(const hw_points &points);
    // The same on a fresh copy, so that every contestant finds its input equally warm.
    double time(const Frame &frame);
    // The seconds taken by a loop over all the frames.
    double total_time(const std::vector<Frame> &frames);
    double median_time(const std::vector<Frame> &frames, std::vector<Vertices> *answers = nullptr);
    void train(Stream &stream, size_t frames);
    uint64_t test_count() const;
    void freeze() { check(hw_trainer_set_frozen(trainer_.get(), true)); }
    const hw_trainer *trainer() const { return trainer_.get(); }

  private:
    void call(const hw_points &points);

    Job job_;
    const hw_options *options_;
    Frame copy_;
    std::shared_ptr<hw_trainer> trainer_;
    std::shared_ptr<hw_polygon> polygon_{hw_polygon_new(), hw_polygon_free};
    std::shared_ptr<hw_front> front_{hw_front_new(), hw_front_free};
    std::shared_ptr<hw_polytope> polytope_{hw_polytope_new(), hw_polytope_free};
};

const std::vector<Peer> &peers_of(Job job);

constexpr size_t frames_until_tuned = 32;
// The sides take turns this often, since the machine's speed drifts.
constexpr size_t turns = 7;
