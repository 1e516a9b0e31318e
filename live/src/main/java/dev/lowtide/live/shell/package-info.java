/** A network namespace for programs to run in, joined to this one by two TUN interfaces. */
package dev.lowtide.live.shell;
