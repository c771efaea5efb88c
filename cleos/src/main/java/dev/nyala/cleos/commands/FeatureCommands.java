package dev.nyala.cleos.commands;

import static java.util.stream.Collectors.joining;

import dev.nyala.cleos.sending.Sender;
import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonObject;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** Protocol features by name, as the node's producer API lists them. */
final class FeatureCommands {
  private FeatureCommands() {}

  static Command activate() {
    return Sender.command(
            "activate", "Activate a protocol feature", FeatureCommands::sendActivation)
        .required("feature", "A name from `cleos get supported_protocol_features`")
        .option("-a,--account", "The contract that activates it (eosio)");
  }

  /** The digests by name. PREACTIVATE_FEATURE is left out, since no action can activate it. */
  static Map<String, Digest> supported(Session session) {
    var features = new LinkedHashMap<String, Digest>();
    JsonObject request =
        JsonObject.of("exclude_disabled", true).with("exclude_unactivatable", true);
    for (Json feature :
        session.node().call("/v1/producer/get_supported_protocol_features", request).elements()) {
      features.put(
          feature.get("specification").elements().getFirst().get("value").text(),
          feature.get("feature_digest").digest());
    }
    features.remove("PREACTIVATE_FEATURE");
    return features;
  }

  static String names(Map<String, Digest> features) {
    return features.keySet().stream().map(name -> name + "\n").collect(joining());
  }

  private static void sendActivation(Sender sender) {
    Arguments in = sender.arguments();
    String name = in.text("feature").toUpperCase(Locale.ROOT);
    Map<String, Digest> features = supported(sender.session());
    Digest digest = features.get(name);
    if (digest == null) {
      sender
          .session()
          .terminal()
          .remark(name + " is unknown. The node supports these features:\n\n" + names(features));
    } else {
      sender.send(
          sender.action(
              in.nonEmpty("--account").map(Name::of).orElse(SystemNames.EOSIO),
              "activate",
              SystemNames.EOSIO,
              JsonObject.arrayOf(digest)));
    }
  }
}
