// Uses every public name of flowrestore.hpp. They are promised for ever, so add here but never remove.
#include <array>
#include <cstring>

#include <flowrestore.hpp>

#include "check.h"

namespace {

constexpr int side = 24;
std::array<std::uint16_t, side * side> pixels;
const fr_image photo{pixels.data(), side, side, 1, FR_U16, 0};

template <class Body> fr_status status_of(Body body) {
    try {
        body();
        return FR_OK;
    } catch (const flowrestore::Error &error) {
        CHECK(*error.what());
        return error.status();
    }
}

bool same(const fr_image &a, const fr_image &b) {
    return a.height == b.height && a.row_stride == b.row_stride &&
           !std::memcmp(a.pixels, b.pixels, static_cast<std::size_t>(a.row_stride * a.height));
}

void results_match_c_and_survive_moves() {
    fr_image *expected = restore(&photo, "upscale scale=3", 0.5f);
    flowrestore::Engine first({}, "cpu", 0), second = std::move(first);
    flowrestore::Image made = second.restore(photo, "upscale scale=3"), kept;
    kept = std::move(made);
    CHECK(expected && same(kept.view(), *expected) && !made.view().pixels);
    CHECK(!std::strcmp(fr_engine_device(second.get()), "cpu"));
    CHECK(status_of([&] { first.restore(photo, "denoise"); }) == FR_ERROR_ARGUMENT);
    fr_image_free(expected);
}

void options_reach_the_library() {
    flowrestore::Options options;
    options.linear = true;
    const auto plain = flowrestore::restore(photo, "denoise noise=30", 0);
    CHECK(!same(flowrestore::restore(photo, "denoise noise=30", 0, options).view(), plain.view()));
    options.region = {2, 2, 5, 7};
    CHECK(flowrestore::restore(photo, "denoise", 0, options).view().height == 7);
    options.images["mask"] = photo;
    CHECK(status_of([&] { flowrestore::restore(photo, "denoise", 0, options); }) == FR_ERROR_ARGUMENT);
}

void failures_are_exceptions() {
    CHECK(status_of([] { flowrestore::Engine("missing.onnx"); }) == FR_ERROR_MODEL);
    flowrestore::Options options;
    options.progress = [](double) { return false; };
    CHECK(status_of([&] { flowrestore::restore(photo, "denoise", 0, options); }) == FR_CANCELLED);
    options.progress = [](double) -> bool { throw flowrestore::Error(FR_ERROR_LIMIT, "the caller's own"); };
    CHECK(status_of([&] { flowrestore::restore(photo, "denoise", 0, options); }) == FR_ERROR_LIMIT);
}

} // namespace

int main() {
    for (auto &pixel : pixels) pixel = static_cast<std::uint16_t>(rand());
    results_match_c_and_survive_moves();
    options_reach_the_library();
    failures_are_exceptions();
    puts("passed");
}
