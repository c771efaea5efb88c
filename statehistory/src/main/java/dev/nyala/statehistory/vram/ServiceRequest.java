package dev.nyala.statehistory.vram;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.trace.ActionTrace;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a contract asks of its provider, by printing a line of JSON.
 *
 * @param provider empty if any will do
 * @param data the arguments, packed
 */
record ServiceRequest(Name contract, String command, Name provider, Bytes data) {
  static final Name SERVICE = Name.of("ipfsservice1");

  /** A contract speaks only for itself. Other lines are passed over. */
  static List<ServiceRequest> in(ActionTrace trace) {
    return in(trace.receiver(), trace.console().toUtf8());
  }

  static List<ServiceRequest> in(Name contract, String console) {
    return console.lines().flatMap(line -> parse(contract, line)).toList();
  }

  private static Stream<ServiceRequest> parse(Name contract, String line) {
    // The contract may have printed something before it, without ending the line.
    int start = line.lastIndexOf('{');
    if (start < 0 || !line.contains("service_request")) {
      return Stream.empty();
    }
    try {
      Json event = Json.parse(line.substring(start));
      if (!event.get("etype").text().equals("service_request")
          || !event.get("service").name().equals(SERVICE)
          || !event.get("payer").name().equals(contract)) {
        return Stream.empty();
      }
      Bytes data = Bytes.wrap(Base64.getDecoder().decode(event.get("data").text()));
      return Stream.of(
          new ServiceRequest(
              contract, event.get("action").text(), Name.of(event.get("provider").text()), data));
    } catch (ChainException | IllegalArgumentException _) {
      return Stream.empty();
    }
  }

  boolean isFor(Name us) {
    return provider.isEmpty() || provider.equals(us);
  }

  ByteReader arguments() {
    return new ByteReader(data);
  }
}
