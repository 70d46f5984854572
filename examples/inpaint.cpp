// Fills a scratch, with an engine, a mask and progress.
#include <cstdint>
#include <iostream>
#include <vector>

#include <flowrestore.hpp>

int main() try {
    constexpr int width = 64, height = 48, scratch = 20 * width;
    std::vector<std::uint8_t> pixels(width * height, 150), mask(width * height, 0);
    for (int x = 0; x < width; x++) {
        pixels[scratch + x] = 0;
        mask[scratch + x] = 255;
    }

    flowrestore::Options options;
    options.images["mask"] = {mask.data(), width, height, 1, FR_U8, 0};
    options.progress = [](double done) {
        std::cerr << '\r' << static_cast<int>(100 * done) << (done < 1 ? "%" : "%\n");
        return true;
    };

    const flowrestore::Engine engine;
    const auto filled = engine.restore({pixels.data(), width, height, 1, FR_U8, 0}, "inpaint", 0.5f, options);
    const int mended = static_cast<const std::uint8_t *>(filled.view().pixels)[scratch];
    std::cout << "the scratch was 0, and is now " << mended << '\n';
} catch (const flowrestore::Error &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
