package dev.nyala.node.trace;

import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.client.ConnectionException;
import dev.nyala.config.ConfigException;
import dev.nyala.protocol.json.Json;
import java.util.List;
import picocli.CommandLine.Option;

/** The node that a command asks, as a rule a development chain. */
final class DevApi {
  static final String TRACE = "/v1/dev/trace";

  @Option(
      names = {"--url", "-u"},
      paramLabel = "URL",
      defaultValue = "http://127.0.0.1:8888",
      description = "The node to ask. By default ${DEFAULT-VALUE}.")
  private String url = "";

  ApiConnection api() {
    return ApiConnection.to(url);
  }

  /** Makes sure that it is a development chain, so that no other node is sent any actions. */
  ApiConnection connect() {
    if (!routes().contains(TRACE)) {
      throw new ConfigException(
          "The node at --url is no development chain. Start one on top of it with `nyala dev --fork URL`, and make a dry run there.");
    }
    return api();
  }

  /** The paths that the node serves; none if it does not tell. */
  List<String> routes() {
    try {
      return api().call("/v1/node/get_supported_apis").get("apis").list(Json::text);
    } catch (ApiException untold) {
      return List.of();
    } catch (ConnectionException silence) {
      throw new ConfigException(
          silence.getMessage() + "\nStart `nyala dev`, or give its address with --url.");
    }
  }
}
