/** Every call into Linux: the C library through the foreign-function API, devices and network namespaces. */
package dev.lowtide.live.linux;
