package dev.nyala.cleos.sending;

import dev.nyala.cleos.session.PrettyJson;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.Json;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A transaction's result for people: its receipt, then a line for each action. */
record ResultText(Session session) {
  private static final int MAX_SHOWN_BYTES = 100;

  void print(Json result) {
    Terminal terminal = session.terminal();
    if (!result.has("processed")) {
      terminal.remark(PrettyJson.of(result));
      return;
    }
    Json trace = result.get("processed");
    Optional<Json> receipt = trace.find("receipt");
    String status = receipt.map(each -> each.get("status").text()).orElse("failed");
    terminal.remark(
        status + " transaction: " + trace.get("id").text() + "  " + cost(trace, receipt));
    if (receipt.isEmpty()) {
      trace.find("except").ifPresent(error -> terminal.remark(Terminal.harmless(describe(error))));
      return;
    }
    trace.get("action_traces").elements().forEach(this::printAction);
    if (!session.arguments().flag("--read") && !session.arguments().flag("--dry-run")) {
      terminal.remark(
          "warning: transaction executed locally, but may not be confirmed by the network yet");
    }
  }

  private String cost(Json trace, Optional<Json> receipt) {
    if (session.arguments().flag("--read")) {
      return " elapsed " + trace.get("elapsed").text() + " us";
    }
    return receipt
        .map(
            each ->
                each.get("net_usage_words").int64() * Long.BYTES
                    + " bytes  "
                    + each.get("cpu_usage_us").text()
                    + " us")
        .orElse("<unknown> bytes  <unknown> us");
  }

  private void printAction(Json trace) {
    Terminal terminal = session.terminal();
    Json action = trace.get("act");
    String name = action.get("account").text() + "::" + action.get("name").text();
    terminal.print(
        "#%14s <= %-28s %s"
            .formatted(trace.get("receiver").text(), name, shortened(action.get("data").toJson())));
    boolean isDecoded = trace.has("return_value_data");
    String returned =
        isDecoded
            ? trace.get("return_value_data").toJson()
            : trace.get("return_value_hex_data").text();
    if (!returned.isEmpty()) {
      terminal.print(
          "=>%46s%s"
              .formatted(
                  isDecoded ? "return value: " : "return value (hex): ", shortened(returned)));
    }
    Terminal.harmless(trace.get("console").text())
        .lines()
        .limit(session.isVerbose() ? Long.MAX_VALUE : 1)
        .forEach(line -> terminal.print(">> " + line));
    trace.get("inline_traces").list(each -> each).forEach(this::printAction);
  }

  private static String shortened(String text) {
    Bytes bytes = Bytes.ofUtf8(text);
    return bytes.size() > MAX_SHOWN_BYTES ? bytes.slice(0, MAX_SHOWN_BYTES).toUtf8() + "..." : text;
  }

  /** Each entry of an error's stack has a format, with holes such as ${s} for its data. */
  private static String describe(Json error) {
    var text = new StringJoiner("\n");
    text.add(
        error.get("code").text()
            + " "
            + error.get("name").text()
            + ": "
            + error.get("message").text());
    Pattern hole = Pattern.compile("\\$\\{(\\w+)}");
    for (Json entry : error.get("stack").list(each -> each)) {
      Map<String, Json> data = entry.find("data").map(Json::fields).orElse(Map.of());
      text.add(
          hole.matcher(entry.get("format").text())
              .replaceAll(
                  found ->
                      Matcher.quoteReplacement(
                          plain(data.getOrDefault(found.group(1), Json.of(found.group()))))));
    }
    return text.toString();
  }

  private static String plain(Json value) {
    return value.isString() ? value.string() : value.toJson();
  }
}
