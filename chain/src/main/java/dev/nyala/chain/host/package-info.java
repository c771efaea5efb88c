/**
 * The functions that contracts import, one class for each family. Start at {@link
 * dev.nyala.chain.host.HostFunction}. They are public only because generated code calls them, on
 * the thread that runs the action.
 */
@NullMarked
package dev.nyala.chain.host;

import org.jspecify.annotations.NullMarked;
