#ifndef BASE_VERSION_H
#define BASE_VERSION_H

#define QUBOPIPE_VERSION "0.4.0"

#endif
