package dev.nyala.node.tools;

import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Lets a command take the node's own flags as plain words. */
public final class NodeFlags implements CommandLine.IModelTransformer {
  @Override
  public CommandLine.Model.CommandSpec transform(CommandLine.Model.CommandSpec command) {
    command
        .parser()
        .unmatchedOptionsArePositionalParams(true)
        .expandAtFiles(false)
        .posixClusteredShortOptionsAllowed(false);
    return command;
  }

  public static List<String> listOf(String @Nullable [] words) {
    return words == null ? List.of() : List.of(words);
  }
}
