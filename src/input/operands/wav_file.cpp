// libsndfile reads from memory here, so that the bytes are those that were fingerprinted, and may have been
// in gzip.

#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>

#include "input/operands/formats.hpp"
#include "input/operands/wav_header.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

struct SoundBytes {
  std::string_view bytes;
  sf_count_t at = 0;

  static SoundBytes& of(void* data) { return *static_cast<SoundBytes*>(data); }
  static sf_count_t length(void* data) { return std::ssize(of(data).bytes); }
  static sf_count_t tell(void* data) { return of(data).at; }
  static sf_count_t seek(sf_count_t offset, int whence, void* data) {
    const sf_count_t from = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(data) : length(data);
    return of(data).at = from + std::clamp(offset, -from, length(data) - from);
  }
  static sf_count_t read(void* into, sf_count_t count, void* data) {
    count = std::clamp<sf_count_t>(count, 0, length(data) - tell(data));
    std::memcpy(into, of(data).bytes.data() + tell(data), count);
    of(data).at += count;
    return count;
  }
};

/// 0 for floating point.
int sample_bits(int format) {
  constexpr std::array<std::pair<int, int>, 7> known{{{SF_FORMAT_PCM_U8, 8},
                                                      {SF_FORMAT_PCM_S8, 8},
                                                      {SF_FORMAT_PCM_16, 16},
                                                      {SF_FORMAT_PCM_24, 24},
                                                      {SF_FORMAT_PCM_32, 32},
                                                      {SF_FORMAT_FLOAT, 0},
                                                      {SF_FORMAT_DOUBLE, 0}}};
  for (const auto& [encoding, bits] : known) {
    if ((format & SF_FORMAT_SUBMASK) == encoding) return bits;
  }
  reject("this WAV is compressed; convert it to PCM with 'ffmpeg -i FILE out.wav'");
}

}  // namespace

Trace read_wav(std::string bytes, const TraceRequest& request, Warnings& warnings) {
  const std::optional<int> own_bits = mend_wav(bytes, request.file, warnings);
  SoundBytes source{bytes};
  SF_VIRTUAL_IO io{SoundBytes::length, SoundBytes::seek, SoundBytes::read, nullptr, SoundBytes::tell};
  SF_INFO info{};
  const std::unique_ptr<SNDFILE, decltype(&sf_close)> file(sf_open_virtual(&io, SFM_READ, &info, &source),
                                                           sf_close);
  if (!file) reject("cannot read this WAV: {}", one_line(sf_strerror(nullptr)));
  const int bits = own_bits.value_or(sample_bits(info.format));
  const std::optional<int>& fraction_bits = request.format.fraction_bits;
  if (bits == 0 && !fraction_bits)
    reject("the samples are floating point; set inputs.fraction_bits, such as {} for this width",
           request.width - 1);
  std::array<int, 2> channels{};
  const std::vector<std::string> names{"left", "right"};
  const std::string& name = request.name(0);
  const bool is_unchosen =
      request.inputs == 0 ? name == "a" || name == "b"
                          : !is_chosen(request, name) && std::ranges::count(names, lower_case(name)) == 0;
  if (request.columns() == 1 && info.channels > 1 && request.inputs <= 1 && is_unchosen) {
    warnings.push_back(fmt::format(
        "{}: of {} channels, the first is read; inputs.columns chooses left, right or a number from 0",
        request.file, info.channels));
  } else {
    for (int i = 0; i < request.columns(); ++i)
      channels.at(i) = numbered_column(request, i, info.channels, "channel", names);
  }
  // libsndfile gives every sample as a fraction of full scale. Bytes are stored unsigned.
  const bool as_bytes =
      (info.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_U8 && !request.is_signed && !fraction_bits;
  Trace trace(request.width);
  const auto operand = [&](double share) {
    const double value = fraction_bits ? share : std::ldexp(share + (as_bytes ? 1 : 0), bits - 1);
    try {
      return operand_of_real(value, request);
    } catch (const std::invalid_argument& error) {
      reject("sample {}: {:.10g} {}{}", trace.rows(), value, error.what(),
             bits > request.width && !fraction_bits
                 ? fmt::format("; inputs.fraction_bits: {} scales {}-bit samples to this width",
                               request.width - 1, bits)
                 : "");
    }
  };
  constexpr sf_count_t chunk_frames = 256;
  std::vector<double> samples(chunk_frames * info.channels);
  for (sf_count_t frames = 0; (frames = sf_readf_double(file.get(), samples.data(), chunk_frames)) > 0;) {
    for (const double* frame = samples.data(); frames-- > 0; frame += info.channels)
      trace.add({operand(frame[channels[0]]), request.columns() > 1 ? operand(frame[channels[1]]) : Word()});
  }
  return trace;
}

}  // namespace voltadd
