package dev.nyala.protocol.genesis;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.crypto.PublicKey;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/**
 * Reads and writes {@code genesis.json}. As in nodeos, a missing field takes its default, an
 * unknown one is ignored, and a number may be quoted.
 */
public final class GenesisJson {
  private final JsonParser json;

  private GenesisJson(JsonParser json) {
    this.json = json;
  }

  /** Refuses a faulty file with {@code JSON_PARSE}, naming the line and the field. */
  public static Genesis parse(byte[] content) {
    JsonFactory factory =
        JsonFactory.builder().enable(JsonReadFeature.ALLOW_TRAILING_COMMA).build();
    try (JsonParser json = factory.createParser(ObjectReadContext.empty(), content)) {
      return new GenesisJson(json).readGenesis();
    } catch (JacksonException e) {
      String line = e.getLocation() == null ? "" : "line " + e.getLocation().getLineNr() + ": ";
      throw ErrorCode.JSON_PARSE.because(line + e.getOriginalMessage());
    }
  }

  public static String format(Genesis genesis) {
    String parameters =
        ChainParameter.V0.stream()
            .map(parameter -> formatParameter(genesis.initialConfiguration(), parameter))
            .collect(Collectors.joining(",\n"));
    return """
    {
      "initial_timestamp": "%s",
      "initial_key": "%s",
      "initial_configuration": {
    %s
      }
    }
    """
        .formatted(genesis.initialTimestamp(), genesis.initialKey(), parameters);
  }

  private static String formatParameter(ChainConfig config, ChainParameter parameter) {
    long value = config.get(parameter);
    String digits = Long.toUnsignedString(value);
    return "    \""
        + parameter.wireName()
        + "\": "
        + (value >>> 32 == 0 ? digits : '"' + digits + '"');
  }

  private Genesis readGenesis() {
    Genesis defaults = Genesis.defaults();
    TimePoint timestamp = defaults.initialTimestamp();
    PublicKey key = defaults.initialKey();
    ChainConfig config = defaults.initialConfiguration();
    enterObject("a genesis");
    for (String field = json.nextName(); field != null; field = json.nextName()) {
      switch (field) {
        case "initial_timestamp" -> timestamp = readValue(field, TimePoint::of);
        case "initial_key" -> key = readValue(field, PublicKey::parse);
        case "initial_configuration" -> config = readConfig();
        default -> skipValue();
      }
    }
    return new Genesis(timestamp, key, config);
  }

  private ChainConfig readConfig() {
    var byName = new HashMap<String, ChainParameter>();
    ChainParameter.V0.forEach(parameter -> byName.put(parameter.wireName(), parameter));
    ChainConfig config = ChainConfig.DEFAULT;
    enterObject("initial_configuration");
    for (String field = json.nextName(); field != null; field = json.nextName()) {
      ChainParameter parameter = byName.get(field);
      if (parameter == null) {
        skipValue();
      } else {
        config = config.with(parameter, readValue(field, text -> unsigned(text, parameter.size())));
      }
    }
    return config;
  }

  private static long unsigned(String text, int size) {
    if (!text.matches("\\d{1,20}") || new BigInteger(text).bitLength() > 8 * size) {
      throw ErrorCode.PARSE_ERROR.because(
          "'" + text + "' is not a whole number of " + 8 * size + " unsigned bits");
    }
    return Long.parseUnsignedLong(text);
  }

  private <T> T readValue(String field, Function<String, T> parse) {
    if (!json.nextToken().isScalarValue()) {
      throw fault(field + " must be a string or a number");
    }
    try {
      return parse.apply(json.getString());
    } catch (ChainException e) {
      throw fault(field + ": " + e.detail());
    }
  }

  private void enterObject(String what) {
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw fault(what + " must be a JSON object");
    }
  }

  private void skipValue() {
    json.nextToken();
    json.skipChildren();
  }

  private ChainException fault(String detail) {
    return ErrorCode.JSON_PARSE.because(
        "line " + json.currentLocation().getLineNr() + ": " + detail);
  }
}
