// A stand-in for librtlsdr, written from its header, for tests of the real SoapyRTLSDR module with no hardware.
// It offers two R820T dongles, with the serials 00000001 and 00000002. They play, in a loop and in real time, the ci8 files that the
// environment names in RTLSDR_TAPE_1 and RTLSDR_TAPE_2.
#include <rtl-sdr.h>
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <thread>
#include <vector>

namespace {
constexpr uint32_t dongles = 2;
constexpr uint32_t usualBufferBytes = 16 * 32 * 512;
constexpr int gainsTenthsDb[] = {0,   9,   14,  27,  37,  77,  87,  125, 144, 157, 166, 197, 207, 229, 254,
                                 280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496};

std::string serialOf(uint32_t index) { return "0000000" + std::to_string(index + 1); }
}

struct rtlsdr_dev {
  uint32_t index = 0;
  uint32_t rateHz = 0;
  uint32_t frequencyHz = 0;
  int correctionPpm = 0;
  int gainTenthsDb = 0;
  std::atomic<bool> cancelled{false};
};

uint32_t rtlsdr_get_device_count() { return dongles; }
const char *rtlsdr_get_device_name(uint32_t index) { return index < dongles ? "Generic RTL2832U OEM" : ""; }

int rtlsdr_get_device_usb_strings(uint32_t index, char *maker, char *product, char *serial) {
  if (index >= dongles) return -2;
  if (maker) std::strcpy(maker, "Realtek");
  if (product) std::strcpy(product, "RTL2838UHIDIR");
  if (serial) std::strcpy(serial, serialOf(index).c_str());
  return 0;
}

int rtlsdr_get_index_by_serial(const char *serial) {
  if (!serial) return -1;
  for (uint32_t index = 0; index < dongles; index++)
    if (serialOf(index) == serial) return index;
  return -3;
}

int rtlsdr_open(rtlsdr_dev_t **dev, uint32_t index) {
  if (index >= dongles) return -1;
  *dev = new rtlsdr_dev;
  (*dev)->index = index;
  return 0;
}

int rtlsdr_close(rtlsdr_dev_t *dev) {
  delete dev;
  return 0;
}

// The library reads back the frequency that was asked for, whatever the synthesizer has made of it.
int rtlsdr_set_center_freq(rtlsdr_dev_t *dev, uint32_t hz) {
  dev->frequencyHz = hz;
  return 0;
}

int rtlsdr_set_sample_rate(rtlsdr_dev_t *dev, uint32_t hz) {
  if (hz <= 225000 || hz > 3200000 || (hz > 300000 && hz <= 900000)) return -22;
  dev->rateHz = hz;
  return 0;
}

int rtlsdr_set_freq_correction(rtlsdr_dev_t *dev, int ppm) {
  if (dev->correctionPpm == ppm) return -2;
  dev->correctionPpm = ppm;
  return 0;
}

int rtlsdr_set_tuner_gain(rtlsdr_dev_t *dev, int tenthsDb) {
  dev->gainTenthsDb = tenthsDb;
  return 0;
}

int rtlsdr_get_tuner_gains(rtlsdr_dev_t *, int *gains) {
  if (gains) std::copy(std::begin(gainsTenthsDb), std::end(gainsTenthsDb), gains);
  return std::size(gainsTenthsDb);
}

uint32_t rtlsdr_get_center_freq(rtlsdr_dev_t *dev) { return dev->frequencyHz; }
uint32_t rtlsdr_get_sample_rate(rtlsdr_dev_t *dev) { return dev->rateHz; }
int rtlsdr_get_freq_correction(rtlsdr_dev_t *dev) { return dev->correctionPpm; }
int rtlsdr_get_tuner_gain(rtlsdr_dev_t *dev) { return dev->gainTenthsDb; }
rtlsdr_tuner rtlsdr_get_tuner_type(rtlsdr_dev_t *) { return RTLSDR_TUNER_R820T; }
int rtlsdr_set_agc_mode(rtlsdr_dev_t *, int) { return 0; }
int rtlsdr_set_direct_sampling(rtlsdr_dev_t *, int) { return 0; }
int rtlsdr_set_offset_tuning(rtlsdr_dev_t *, int) { return -2; }  // An R820T has none.
int rtlsdr_set_testmode(rtlsdr_dev_t *, int) { return 0; }
int rtlsdr_set_tuner_bandwidth(rtlsdr_dev_t *, uint32_t) { return 0; }
int rtlsdr_set_tuner_gain_mode(rtlsdr_dev_t *, int) { return 0; }
int rtlsdr_set_tuner_if_gain(rtlsdr_dev_t *, int, int) { return 0; }

int rtlsdr_set_bias_tee(rtlsdr_dev_t *dev, int on) {
  std::fprintf(stderr, "Dongle %s has its bias tee %s.\n", serialOf(dev->index).c_str(), on ? "on" : "off");
  return 0;
}

int rtlsdr_reset_buffer(rtlsdr_dev_t *dev) {
  dev->cancelled = false;
  return 0;
}

// Blocks until it is cancelled. Each buffer is given in bytes: I and Q in turn, unsigned, about 128.
int rtlsdr_read_async(rtlsdr_dev_t *dev, rtlsdr_read_async_cb_t deliver, void *context, uint32_t, uint32_t bytes) {
  const char *path = std::getenv(("RTLSDR_TAPE_" + std::to_string(dev->index + 1)).c_str());
  std::ifstream tape(path ? path : "", std::ios::binary);
  if (tape.peek() == EOF) return -1;

  std::vector<unsigned char> buffer(bytes > 0 && bytes % 512 == 0 ? bytes : usualBufferBytes);
  while (!dev->cancelled) {
    auto due = std::chrono::steady_clock::now() + std::chrono::duration<double>(buffer.size() / 2.0 / dev->rateHz);
    for (size_t filled = 0; filled < buffer.size(); filled += tape.gcount()) {
      if (tape.eof()) {
        tape.clear();
        tape.seekg(0);
      }
      tape.read(reinterpret_cast<char *>(buffer.data() + filled), buffer.size() - filled);
    }
    for (unsigned char &value : buffer) value += 128;
    std::this_thread::sleep_until(due);
    deliver(buffer.data(), buffer.size(), context);
  }
  return 0;
}

int rtlsdr_cancel_async(rtlsdr_dev_t *dev) {
  dev->cancelled = true;
  return 0;
}
