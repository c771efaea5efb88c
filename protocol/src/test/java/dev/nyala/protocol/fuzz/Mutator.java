package dev.nyala.protocol.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Damages samples in the ways that find parsers out: bits, sizes and counts, cuts, and pieces of
 * other samples.
 */
record Mutator(RandomGenerator random, List<Bytes> samples) {
  /** Extreme integers and lengths, in the fixed and the variable-length encodings. */
  private static final List<Bytes> BINARY_TOKENS =
      Stream.of(
              "00",
              "01",
              "7f",
              "80",
              "ff",
              "ffff",
              "00000000",
              "ffffff7f",
              "00000080",
              "ffffffff",
              "ffff3f",
              "ffffff09",
              "ffffffff07",
              "8080808008",
              "ffffffff0f",
              "808080808000",
              "0000000000000000",
              "ffffffffffffff7f",
              "0000000000000080",
              "ffffffffffffffff")
          .map(Bytes::fromHex)
          .toList();

  private static final List<Bytes> TEXT_TOKENS =
      Stream.of(
              "null",
              "true",
              "\"\"",
              "[]",
              "{}",
              "[",
              "{",
              "\"",
              ",",
              ":",
              "=",
              "\n",
              "\\",
              "\\u0000",
              "\\ud800",
              "-",
              "-1",
              "0",
              ".",
              "?",
              "$",
              "1e999999999",
              "2147483648",
              "4294967296",
              "9223372036854775807",
              "18446744073709551616",
              "[99999999]",
              "\u00e9")
          .map(Bytes::ofUtf8)
          .toList();

  private static final Pattern JSON_VALUE =
      Pattern.compile("\"[^\"]*+\"(?!\\s*:)|-?\\d++|true|false|null");

  Bytes next() {
    return mutate(oneOf(samples));
  }

  private Bytes mutate(Bytes sample) {
    Bytes mutant = sample;
    do {
      mutant = isJson(mutant) && random.nextInt(4) > 0 ? swapValue(mutant) : mutateOnce(mutant);
    } while (random.nextInt(3) == 0);
    return mutant;
  }

  private static boolean isJson(Bytes input) {
    return input.size() > 1 && input.get(0) == '{' && input.get(input.size() - 1) == '}';
  }

  /** Keeps the text well-formed, mostly, so that the damage gets past the JSON parser. */
  private Bytes swapValue(Bytes json) {
    String text = new String(json.unsafeArray(), ISO_8859_1);
    List<MatchResult> values = JSON_VALUE.matcher(text).results().toList();
    if (values.isEmpty()) {
      return json;
    }
    MatchResult value = oneOf(values);
    Bytes replacement =
        switch (random.nextInt(4)) {
          case 0 -> Bytes.wrap(oneOf(values).group().getBytes(ISO_8859_1));
          case 1 -> oneOf(TEXT_TOKENS);
          case 2 -> Bytes.ofUtf8('"' + oneOf(TEXT_TOKENS).toUtf8() + '"');
          default -> mutateOnce(json.slice(value.start(), value.end() - value.start()));
        };
    return replace(json, value.start(), value.end() - value.start(), replacement);
  }

  private Bytes mutateOnce(Bytes input) {
    int at = random.nextInt(input.size() + 1);
    Bytes token = oneOf(random.nextInt(3) == 0 ? TEXT_TOKENS : BINARY_TOKENS);
    int old = at < input.size() ? input.get(at) : 0;
    return switch (random.nextInt(12)) {
      case 0, 1 -> replace(input, at, 1, oneByte(old ^ (1 << random.nextInt(8))));
      case 2 -> replace(input, at, 1, oneByte(random.nextInt()));
      case 3, 4 -> replace(input, at, 1, oneByte(old + random.nextInt(-4, 5)));
      case 5, 6 -> replace(input, at, token.size(), token);
      case 7 -> replace(input, at, random.nextInt(2), token);
      case 8 -> replace(input, at, 1 + random.nextInt(16), Bytes.EMPTY);
      case 9 -> input.slice(0, at);
      default -> {
        Bytes donor = oneOf(samples);
        int from = random.nextInt(donor.size() + 1);
        Bytes piece = donor.slice(from, Math.min(donor.size() - from, 1 << random.nextInt(8)));
        yield replace(input, at, random.nextBoolean() ? piece.size() : 0, piece);
      }
    };
  }

  private static Bytes oneByte(int value) {
    return Bytes.wrap(new byte[] {(byte) value});
  }

  private static Bytes replace(Bytes input, int at, int length, Bytes replacement) {
    int end = Math.min(input.size(), at + length);
    return new ByteWriter()
        .writeRaw(input.unsafeArray(), 0, at)
        .writeRaw(replacement)
        .writeRaw(input.unsafeArray(), end, input.size() - end)
        .toBytes();
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
