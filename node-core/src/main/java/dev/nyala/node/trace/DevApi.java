package dev.nyala.node.trace;

import dev.nyala.client.ApiConnection;
import dev.nyala.client.ApiException;
import dev.nyala.client.ConnectionException;
import dev.nyala.config.ConfigException;
import dev.nyala.protocol.json.Json;
import picocli.CommandLine.Option;

/** The development chain that a command asks. */
final class DevApi {
  @Option(
      names = {"--url", "-u"},
      paramLabel = "URL",
      defaultValue = "http://127.0.0.1:8888",
      description = "The development chain. By default ${DEFAULT-VALUE}.")
  private String url = "";

  /** Makes sure that it is one, so that no other node is sent anything. */
  ApiConnection connect() {
    var api = ApiConnection.to(url);
    try {
      if (api.call("/v1/node/get_supported_apis")
          .get("apis")
          .list(Json::text)
          .contains("/v1/dev/trace")) {
        return api;
      }
    } catch (ApiException _) {
      // Older nodes and proxies lack this route.
    } catch (ConnectionException silence) {
      throw new ConfigException(
          silence.getMessage() + "\nStart `nyala dev`, or give its address with --url.");
    }
    throw new ConfigException(
        "The node at --url is no development chain. Start one on top of it with `nyala dev --fork URL`, and make a dry run there.");
  }
}
