/* A pipeline file is parsed, checked, expanded and rendered, and nothing is started. */
#include "support.h"

#include "front/pipeline/pipeline.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    error err = {{0}};
    require(pipeline_check_text((span){(const char *)data, size}, &err) || err.message[0] != '\0',
            "a refusal has a message");
    return 0;
}
