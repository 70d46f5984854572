// flowrestore for C++17: results that free themselves, engines, and errors as exceptions.
//
//     fr_image photo{pixels, width, height, 3, FR_U8, 0};
//     flowrestore::Image result = flowrestore::restore(photo, "upscale scale=4");
//
// flowrestore.h has the rules for pixels, tasks and threads, and the rest of the API.
// What is in the namespace detail is private.
#ifndef FLOWRESTORE_HPP
#define FLOWRESTORE_HPP

#include <cstddef>
#include <exception>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "flowrestore.h"

namespace flowrestore {

// A failed call. A cancelled one has the status FR_CANCELLED.
class Error : public std::runtime_error {
  public:
    Error(fr_status status, const std::string &message) : std::runtime_error(message), status_(status) {}
    fr_status status() const noexcept { return status_; }

  private:
    fr_status status_;
};

// What a call may need besides an image, a task and t. It may gain members, so set them by name.
struct Options {
    std::map<std::string, fr_image> images;    // "mask", "kernel", "hints", "lookahead-map"
    bool linear = false;                       // the pixels are linear light
    fr_rect region{};                          // the part of the result that is wanted; all zero for the whole
    std::function<bool(double done)> progress; // runs on the calling thread; false or an exception cancels
};

namespace detail {
struct Call;
}

// A result, which owns its packed pixels. Moving it leaves it empty.
class Image {
  public:
    Image() = default;
    Image(Image &&other) noexcept { *this = std::move(other); }
    Image &operator=(Image &&other) noexcept {
        bytes_ = std::move(other.bytes_);
        view_ = std::exchange(other.view_, fr_image{});
        return *this;
    }

    // Describes the pixels, which last as long as this object.
    const fr_image &view() const noexcept { return view_; }

  private:
    friend struct detail::Call;

    explicit Image(const fr_image &shape) : view_(shape) {
        const std::size_t sample = shape.sample == FR_U8 ? 1 : shape.sample == FR_U16 ? 2 : 4;
        const std::size_t row = static_cast<std::size_t>(shape.width * shape.channels) * sample;
        bytes_.reset(new std::byte[row * static_cast<std::size_t>(shape.height)]);
        view_.pixels = bytes_.get();
        view_.row_stride = static_cast<std::ptrdiff_t>(row);
    }

    std::unique_ptr<std::byte[]> bytes_;
    fr_image view_{};
};

namespace detail {

inline void check(fr_status status) {
    if (status != FR_OK) throw Error(status, fr_last_error());
}

struct Call {
    const Options &options;
    std::exception_ptr thrown;

    // An exception must not unwind through the library, so it waits here until the call has ended.
    static int report(double done, void *user) noexcept {
        Call &call = *static_cast<Call *>(user);
        try {
            return call.options.progress(done);
        } catch (...) {
            call.thrown = std::current_exception();
            return 0;
        }
    }

    static Image run(fr_engine *engine, const fr_image &image, const std::string &task, float t,
                     const Options &options) {
        Call call{options, nullptr};
        std::vector<fr_named_image> images;
        for (const auto &[name, named] : options.images) images.push_back({name.c_str(), &named});
        fr_request request{};
        request.size = sizeof request;
        request.image = &image;
        request.task = task.c_str();
        request.t = t;
        request.linear = options.linear;
        request.images = images.data();
        request.image_count = images.size();
        request.region = options.region;
        request.progress = options.progress ? report : nullptr;
        request.user = &call;

        fr_image shape{};
        check(fr_output_shape(&request, &shape));
        Image result(shape);
        const fr_status status = fr_restore_into(engine, &request, &result.view());
        if (call.thrown) std::rethrow_exception(call.thrown);
        check(status);
        return result;
    }
};

} // namespace detail

// Returns a restored copy of an image, using the engine that the library keeps.
inline Image restore(const fr_image &image, const std::string &task, float t = 0.5f, const Options &options = {}) {
    return detail::Call::run(nullptr, image, task, t, options);
}

// A loaded model. Several threads may use one at once. It can be moved, but not copied.
class Engine {
  public:
    // An empty model is the built-in one, and 0 threads is one for each core.
    explicit Engine(const std::string &model = {}, const std::string &device = "auto", int threads = 0) {
        fr_engine_options options{};
        options.size = sizeof options;
        options.model = model.empty() ? nullptr : model.c_str();
        options.device = device.c_str();
        options.threads = threads;
        fr_engine *engine = nullptr;
        detail::check(fr_engine_create(&options, &engine));
        engine_.reset(engine);
    }

    Image restore(const fr_image &image, const std::string &task, float t = 0.5f, const Options &options = {}) const {
        if (!engine_) throw Error(FR_ERROR_ARGUMENT, "the engine has been moved from");
        return detail::Call::run(get(), image, task, t, options);
    }

    // The handle, for the functions of flowrestore.h. It stays this object's.
    fr_engine *get() const noexcept { return engine_.get(); }

  private:
    std::unique_ptr<fr_engine, void (*)(fr_engine *)> engine_{nullptr, fr_engine_free};
};

} // namespace flowrestore

#endif
