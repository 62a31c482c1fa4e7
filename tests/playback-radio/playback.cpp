// A SoapySDR module for tests: a radio that plays ci8 files and fails on cue. Its arguments, after driver=playback:
//
//   files=A;B    one file for each channel, played in a loop. Without files, I and Q count the samples (the low and high byte)
//   channels=N   the channels when there are no files (2)
//   samples=N    fall silent after so many samples
//   format=F     the native format: CS8, CU8, CS16 (full scale 2048) or CF32
//   paced=1      deliver in real time, and overflow when read too late
//   fifo=S       how late that is (0.25)
//   short=1      give reads of uneven length, with timeouts between them
//   skew=N       play the files N samples late, which the timestamps do not show
//   like=D       refuse and lack what a real driver does: uhd (SoapyUHD) or rtlsdr (SoapyRTLSDR)
//   hardware=H   the hardware's name
//   faults=KIND@SAMPLE:N;...   at that sample: overflow, abrupt or corrupt (lose N samples and say so), jump (only the timestamps show
//                it), silent (nothing does), step (move the clock by N ns), garbage (one timestamp is N ns off), throw, unlock (lose the
//                reference) or sensor (its next read fails)
//   needs=PATH   be unplugged while that file is missing
//   log=PATH     append each setting that is made
//   pace=P       run the timestamps P times as fast as the samples
//   lo_step=HZ   round the LOs
//   quirk=Q      no_time, no_timed_start, no_pps, own_pps, no_lock, no_sensor, shared_lo, shared_synthesizer,
//                cached_synthesizer (a shared LO whose RF part reads as last asked), unlisted (list no settings) or
//                deaf (ignore the antenna)
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <deque>
#include <fcntl.h>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <sys/mman.h>
#include <thread>
#include <unistd.h>
#include <utility>

namespace {
using Names = std::vector<std::string>;
using std::string;
constexpr long long secondNs = 1000000000;

long long hostNs() { return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }
void sleepNs(long long ns) { std::this_thread::sleep_for(std::chrono::nanoseconds(ns)); }

Names split(const string &text) {
  Names parts;
  std::istringstream stream(text);
  for (string part; std::getline(stream, part, ';');) parts.push_back(part);
  return parts;
}

SoapySDR::ArgInfoList described(const Names &keys) {
  SoapySDR::ArgInfoList infos(keys.size());
  for (size_t i = 0; i < keys.size(); i++) infos[i].key = keys[i];
  return infos;
}

struct Fault { string kind; long long at, size; };
struct Tape { const int8_t *data; long long samples; };

class Playback : public SoapySDR::Device {
public:
  explicit Playback(const SoapySDR::Kwargs &arguments) : args(arguments), quirk(arg("quirk")), locked(quirk != "no_lock") {
    checkPlugged();
    for (const string &fault : split(arg("faults"))) {
      size_t at = fault.find('@'), size = fault.find(':');
      long long samples = size == string::npos ? 0 : std::stoll(fault.substr(size + 1));
      faults.push_back({fault.substr(0, at), std::stoll(fault.substr(at + 1)), samples});
    }
    for (const string &path : split(arg("files"))) {
      int file = open(path.c_str(), O_RDONLY);
      if (file < 0) throw std::runtime_error("cannot open " + path);
      long long bytes = lseek(file, 0, SEEK_END);
      tapes.push_back({static_cast<int8_t *>(mmap(nullptr, bytes, PROT_READ, MAP_SHARED | MAP_POPULATE, file, 0)), bytes / 2});
      close(file);
    }
    for (int n = 0; n < 65536; n++) counter.insert(counter.end(), {int8_t(n), int8_t(n >> 8)});
  }
  ~Playback() override { for (const Tape &tape : tapes) munmap(const_cast<int8_t *>(tape.data), 2 * tape.samples); }

  string getHardwareKey() const override { return arg("hardware", "playback"); }
  size_t getNumChannels(int) const override { return tapes.empty() ? std::stoul(arg("channels", "2")) : tapes.size(); }
  SoapySDR::ArgInfoList getSettingInfo() const override { return described(lists ? Names{"biastee", "iq_swap"} : Names{}); }
  SoapySDR::ArgInfoList getSettingInfo(int, size_t) const override { return described(lists && !rtl ? Names{"bias_rx"} : Names{}); }
  void writeSetting(const string &key, const string &value) override { note(key, value); }
  void writeSetting(int, size_t channel, const string &key, const string &value) override { note(key, value, channel); }

  Names listAntennas(int, size_t) const override { return rtl ? Names{"RX"} : Names{"RX1", "RX2"}; }
  void setAntenna(int, size_t channel, const string &name) override {
    if (quirk != "deaf") antennas[channel] = name;
    note("antenna", name, channel);
  }
  string getAntenna(int, size_t channel) const override { return antennas[channel]; }
  bool hasGainMode(int, size_t) const override { return true; }
  void setGainMode(int, size_t channel, bool automatic) override { note("agc", automatic, channel); }
  Names listGains(int, size_t) const override { return {"LNA", "VGA"}; }
  void setGain(int, size_t channel, double db) override { note("gain", gains[channel] = std::min(db, 60.0), channel); }
  void setGain(int, size_t channel, const string &stage, double db) override { note(stage, db, channel); }
  double getGain(int, size_t channel) const override { return gains[channel]; }
  void setBandwidth(int, size_t channel, double hz) override { note("bandwidth", hz, channel); }
  void setSampleRate(int, size_t, double hz) override { rate = hz; }
  double getSampleRate(int, size_t) const override { return rate; }

  void setFrequency(int, size_t channel, double hz, const SoapySDR::Kwargs &options) override {
    double step = std::stod(arg("lo_step", "0"));
    los[channel] = lastTuned = step > 0 ? std::round(hz / step) * step : hz;
    for (const auto &[key, value] : options) note(key, value, channel);
  }
  double getFrequency(int, size_t channel) const override {
    return quirk == "shared_lo" || quirk == "cached_synthesizer" ? lastTuned : los[channel];
  }
  Names listFrequencies(int, size_t) const override { return {"RF"}; }
  double getFrequency(int direction, size_t channel, const string &) const override {
    return quirk == "shared_synthesizer" ? lastTuned : quirk == "cached_synthesizer" ? los[channel] : getFrequency(direction, channel);
  }

  Names listClockSources() const override { return rtl ? Names{} : Names{"internal", "external"}; }
  void setClockSource(const string &source) override { note("clock", clockSource = source); }
  string getClockSource() const override { return clockSource; }
  Names listTimeSources() const override { return rtl ? Names{"sw_ticks"} : Names{"internal", "external"}; }
  void setTimeSource(const string &source) override { note("time", timeSource = source); }
  string getTimeSource() const override { return timeSource; }
  Names listSensors() const override { return rtl || quirk == "no_sensor" ? Names{} : Names{"ref_locked"}; }
  string readSensor(const string &) const override {
    if (sensorFails.exchange(false)) throw std::runtime_error("the reply timed out");
    return locked ? "true" : "false";
  }

  // The clock is the computer's plus an offset, and a PPS comes on each of the computer's whole seconds.
  bool hasHardwareTime(const string &) const override { return quirk != "no_time"; }
  long long getHardwareTime(const string &what) const override {
    if (rtl || (what == "PPS" && quirk == "no_pps")) return 0;
    long long host = what == "PPS" ? lastPulseNs() : hostNs();
    return host + offsetNs(host);
  }
  void setHardwareTime(long long ns, const string &what) override {
    setAtNs = what == "PPS" ? lastPulseNs() + secondNs : hostNs();
    setToNs = ns;
  }

  string getNativeStreamFormat(int, size_t, double &fullScale) const override {
    string native = arg("format", uhd ? "CS16" : "CS8");
    fullScale = native == "CS16" ? 2048 : native == "CF32" ? 1 : 128;
    return native;
  }
  SoapySDR::Stream *setupStream(int, const string &wanted, const std::vector<size_t> &chosen, const SoapySDR::Kwargs &options) override {
    string wire = options.count("WIRE") ? options.at("WIRE") : "sc16";
    if (uhd && wire != "sc16" && wire != "sc8") throw std::runtime_error("cannot find an item size for " + wire);
    if (uhd && wanted == "CS8" && wire != "sc8") throw std::runtime_error("cannot find a conversion from " + wire + " to sc8");
    format = wanted;
    channels = chosen;
    for (const auto &[key, value] : options) note(key, value);
    return reinterpret_cast<SoapySDR::Stream *>(this);
  }
  void closeStream(SoapySDR::Stream *) override { note("stream", "closed"); }
  int activateStream(SoapySDR::Stream *, int flags, long long ns, size_t) override {
    bool timed = flags & SOAPY_SDR_HAS_TIME;
    if (timed && (rtl || quirk == "no_time" || quirk == "no_timed_start")) return SOAPY_SDR_NOT_SUPPORTED;
    note("start", timed ? "timed" : "now");
    startNs = timed ? ns : getHardwareTime("");
    hostStartNs = rtl ? hostNs() : startNs - offsetNs(hostNs());
    return 0;
  }
  int deactivateStream(SoapySDR::Stream *, int, long long) override { return 0; }

  int readStream(SoapySDR::Stream *, void *const *buffers, size_t asked, int &flags, long long &ns, long timeoutUs) override {
    if (flags != 0) throw std::runtime_error("the flags were not cleared");
    if (++reads % 64 == 0) checkPlugged();
    if (int code = strike()) return code;
    long long count = std::min<long long>({(long long)asked, 16384, end - position, faults.empty() ? end : faults[0].at - position});
    if (uneven && reads % 17 == 0) return SOAPY_SDR_TIMEOUT;
    if (uneven) count = std::min(count, 1 + reads * 7919 % 9000);
    long long earlyNs = paced ? hostStartNs + SoapySDR::ticksToTimeNs(position + count, rate) - hostNs() : 0;
    if (count <= 0 || earlyNs > timeoutUs * 1000) return sleepNs(timeoutUs * 1000), SOAPY_SDR_TIMEOUT;
    if (earlyNs < -fifoSeconds * secondNs) return position += SoapySDR::timeNsToTicks(-earlyNs, rate), SOAPY_SDR_OVERFLOW;
    sleepNs(earlyNs);

    for (size_t i = 0; i < channels.size(); i++) {
      Tape tape = tapes.empty() ? Tape{counter.data(), 65536} : tapes[channels[i]];
      long long at = ((position - skew) % tape.samples + tape.samples) % tape.samples;
      count = std::min(count, tape.samples - at);
      convert(tape.data + 2 * at, 2 * count, buffers[i]);
    }
    if (quirk != "no_time") flags |= SOAPY_SDR_HAS_TIME;
    ns = startNs + SoapySDR::ticksToTimeNs(position, rate / pace) + std::exchange(garbageNs, 0);
    position += count;
    if (!faults.empty() && faults[0].kind == "abrupt" && faults[0].at == position) flags |= SOAPY_SDR_END_ABRUPT;
    return int(count);
  }

private:
  string arg(const string &key, const string &otherwise = "") const { return args.count(key) ? args.at(key) : otherwise; }
  long long offsetNs(long long host) const { return host >= setAtNs ? setToNs - setAtNs : 0; }
  long long lastPulseNs() const {
    long long phase = quirk == "own_pps" ? secondNs / 3 : 0;
    return (hostNs() - phase) / secondNs * secondNs + phase;
  }

  void checkPlugged() const {
    if (args.count("needs") && access(arg("needs").c_str(), F_OK) != 0) throw std::runtime_error("the radio is unplugged");
  }

  template <typename T> void note(const string &key, const T &value, int channel = -1) const {
    string prefix = channel < 0 ? "" : std::to_string(channel) + ":";
    if (args.count("log")) std::ofstream(arg("log"), std::ios::app) << prefix << key << "=" << value << "\n";
  }

  // Carries out the faults that are due, and gives the error code of the first that has one.
  int strike() {
    while (!faults.empty() && faults[0].at <= position) {
      Fault fault = faults[0];
      faults.pop_front();
      if (fault.kind == "throw") throw std::runtime_error("the cable fell out");
      if (fault.kind == "unlock") locked = false;
      if (fault.kind == "sensor") sensorFails = true;
      if (fault.kind == "silent") skew -= fault.size;
      else (fault.kind == "step" ? startNs : fault.kind == "garbage" ? garbageNs : position) += fault.size;
      if (fault.kind == "overflow") return SOAPY_SDR_OVERFLOW;
      if (fault.kind == "corrupt") return SOAPY_SDR_CORRUPTION;
    }
    return 0;
  }

  void convert(const int8_t *from, long long values, void *to) const {
    if (format == "CS8") std::copy_n(from, values, static_cast<int8_t *>(to));
    else if (format == "CU8") std::transform(from, from + values, static_cast<uint8_t *>(to), [](int8_t x) { return uint8_t(x + 128); });
    else if (format == "CS16") std::transform(from, from + values, static_cast<int16_t *>(to), [](int8_t x) { return int16_t(x * 16); });
    else std::transform(from, from + values, static_cast<float *>(to), [](int8_t x) { return x / 128.0f; });
  }

  const SoapySDR::Kwargs args;
  const string quirk;
  const bool paced = arg("paced") == "1", uneven = arg("short") == "1";
  const bool uhd = arg("like") == "uhd", rtl = arg("like") == "rtlsdr", lists = !uhd && quirk != "unlisted";
  const long long end = std::stoll(arg("samples", "1000000000000000"));
  const double fifoSeconds = std::stod(arg("fifo", "0.25"));
  const double pace = std::stod(arg("pace", "1"));
  std::atomic<bool> locked;
  mutable std::atomic<bool> sensorFails = false;
  std::deque<Fault> faults;
  std::vector<Tape> tapes;
  std::vector<int8_t> counter;
  std::vector<size_t> channels;
  string format, clockSource = "internal", timeSource = "internal", antennas[4] = {"RX1", "RX1", "RX1", "RX1"};
  double rate = 0, lastTuned = 0, los[4] = {}, gains[4] = {};
  long long skew = std::stoll(arg("skew", "0")), garbageNs = 0;
  long long position = 0, reads = 0, startNs = 0, hostStartNs = 0, setAtNs = 0, setToNs = 0;
};

SoapySDR::KwargsList find(const SoapySDR::Kwargs &args) { return {args}; }
SoapySDR::Device *make(const SoapySDR::Kwargs &args) { return new Playback(args); }
SoapySDR::Registry registry("playback", find, make, SOAPY_SDR_ABI_VERSION);
} // namespace
