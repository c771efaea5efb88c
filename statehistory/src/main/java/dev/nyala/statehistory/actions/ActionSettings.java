package dev.nyala.statehistory.actions;

import java.nio.file.Path;

/**
 * Where the action history is, and what it keeps.
 *
 * @param searches whether it is indexed for {@link ActionSearch}
 */
public record ActionSettings(Path folder, ActionFilter filter, boolean searches) {}
