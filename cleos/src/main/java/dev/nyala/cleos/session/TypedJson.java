package dev.nyala.cleos.session;

import static java.util.Objects.requireNonNullElse;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.Json;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * JSON as people type it for cleos: words and keys need no quotes, commas are optional, and a whole
 * number may start with 0x, 0o or 0b. A number with a fraction stays text, so it loses no digit.
 */
public final class TypedJson {
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\G[\\s,]*+(?:(?<mark>[\\[\\]{}:])|(?<quoted>\"(?:[^\"\\\\]++|\\\\.)*+\")|'(?<single>[^']*+)'|(?<word>[\\w.+/-]++))",
          Pattern.DOTALL);
  private static final Pattern WHOLE =
      Pattern.compile(
          "([-+]?)(?:([0-9]{1,19}|1[0-9]{19})|0x(\\p{XDigit}{1,16})|0o([0-7]{1,21})|0b([01]{1,64}))");
  private static final Pattern ZERO_FRACTION = Pattern.compile("^(-?[1-9][0-9]*|0)\\.0+$");
  private static final Pattern SCALAR = Pattern.compile("(?s)[\"'].*|-?[0-9.]+|null|true|false");
  private static final List<Integer> RADIXES = List.of(10, 16, 8, 2);

  private TypedJson() {}

  /** Reads an argument that is JSON, or the name of a file that holds some. 1.0 is the number 1. */
  public static Json read(String argument) {
    return read(argument, false);
  }

  /** The same for {@code push action}, where a bare word is text, and so is 1.0. */
  public static Json readActionData(String argument) {
    return read(argument, true);
  }

  public static Json readFile(Path file) {
    return parse(UserFiles.readText(file), file.toString(), false);
  }

  private static Json read(String argument, boolean prefersText) {
    String start = argument.stripLeading();
    if (start.startsWith("{") || start.startsWith("[")) {
      return parse(argument, "the argument", prefersText);
    }
    if (argument.endsWith(".json") || UserFiles.exists(argument)) {
      return parse(UserFiles.readText(Path.of(argument)), argument, prefersText);
    }
    if (!SCALAR.matcher(start).matches() && (!prefersText || argument.contains("/"))) {
      throw ErrorCode.JSON_PARSE.because(
          "'" + argument + "' is neither JSON nor a file that exists. Check the path.");
    }
    return parse(argument, "the argument", prefersText);
  }

  private static Json parse(String text, String source, boolean prefersText) {
    try {
      return Json.parse(toStrict(text, prefersText));
    } catch (ChainException error) {
      throw ErrorCode.JSON_PARSE.because(
          "Fail to parse JSON from " + source + ": " + error.detail());
    }
  }

  /** Line breaks are kept, so that the strict parser's errors name the right line. */
  private static String toStrict(String text, boolean prefersText) {
    var strict = new StringBuilder();
    Matcher token = TOKEN.matcher(text);
    boolean followsValue = false;
    boolean expectsKey = false;
    var open = new ArrayDeque<String>();
    int end = 0;
    for (; token.find(); end = token.end()) {
      String mark = requireNonNullElse(token.group("mark"), "");
      boolean closes = mark.equals("]") || mark.equals("}");
      if (followsValue && !closes && !mark.equals(":")) {
        strict.append(',');
        expectsKey = "{".equals(open.peek());
      }
      token
          .group()
          .chars()
          .takeWhile(letter -> letter <= ' ' || letter == ',')
          .filter(letter -> letter == '\n')
          .forEach(strict::appendCodePoint);
      strict.append(mark.isEmpty() ? scalar(token, expectsKey, prefersText) : mark);
      if (closes) {
        open.poll();
      } else if (mark.equals("[") || mark.equals("{")) {
        open.push(mark);
      }
      followsValue = closes || mark.isEmpty();
      expectsKey = mark.equals("{");
    }
    return strict.append(text, end, text.length()).toString();
  }

  private static String scalar(Matcher token, boolean isKey, boolean prefersText) {
    if (token.group("quoted") != null) {
      return token.group("quoted");
    }
    String word = token.group("word");
    if (word == null || isKey) {
      return Json.of(requireNonNullElse(word, token.group("single"))).toJson();
    }
    Matcher whole =
        WHOLE.matcher(prefersText ? word : ZERO_FRACTION.matcher(word).replaceFirst("$1"));
    if (whole.matches()) {
      int form =
          IntStream.range(0, RADIXES.size())
              .filter(each -> whole.group(each + 2) != null)
              .findFirst()
              .orElseThrow();
      return new BigInteger(whole.group(1) + whole.group(form + 2), RADIXES.get(form)).toString();
    }
    return word.matches("null|true|false|-?[0-9]+[eE][-+]?[0-9]+") ? word : Json.of(word).toJson();
  }
}
