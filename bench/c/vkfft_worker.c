// Runs one plan of VkFFT for the bench, on the Vulkan device that a WebGPU adapter is. Each line of input is a request,
// as a JSON array of a command and numbers, and each gets one line of JSON in reply. Arrays of interleaved f32 values
// pass through the file that the first argument names. The second argument describes the adapter.
#include <ctype.h>
#include <stdbool.h>
#include <time.h>

#include <glslang/Include/glslang_c_interface.h>
#include <glslang/Public/resource_limits_c.h>

// VkFFT 1.2 lays out the compiler's limits as glslang did before version 12, so they are replaced by glslang's own.
static const glslang_input_t *with_default_limits(const glslang_input_t *input) {
  static glslang_input_t copy;
  copy = *input;
  copy.resource = glslang_default_resource();
  return &copy;
}
#define glslang_shader_preprocess(shader, input) glslang_shader_preprocess(shader, with_default_limits(input))
#define glslang_shader_parse(shader, input) glslang_shader_parse(shader, with_default_limits(input))

#define VKFFT_BACKEND 0
#include <vkFFT.h>

#define MOST_DEVICES 16
#define CHECK(call) check(call, #call)

typedef struct {
  VkBuffer buffer;
  VkDeviceMemory memory;
} Buffer;

typedef struct {
  VkFFTApplication application;
  Buffer input, output, staging;
  uint64_t bytes;
} Plan;

static VkPhysicalDevice physical;
static VkPhysicalDeviceProperties properties;
static VkDevice device;
static VkQueue queue;
static VkCommandPool pool;
static VkCommandBuffer commands;
static VkFence fence;

static void fail(const char *reason) {
  fprintf(stderr, "%s\n", reason);
  exit(1);
}

static void check(int status, const char *call) {
  if (status == 0) return;
  fprintf(stderr, "%.*s failed with %d\n", (int)strcspn(call, "("), call, status);
  exit(1);
}

// WebGPU implementations change the case and punctuation of a device's name, so only letters and digits are compared.
static char *simplified(char *name) {
  char *end = name;
  for (char *at = name; *at; at++)
    if (isalnum((unsigned char)*at)) *end++ = tolower((unsigned char)*at);
  *end = 0;
  return name;
}

static void choose_device(char *adapter) {
  VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
  VkInstanceCreateInfo info = {VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
  VkInstance instance;
  CHECK(vkCreateInstance(&info, NULL, &instance));
  VkPhysicalDevice all[MOST_DEVICES];
  uint32_t count = MOST_DEVICES;
  CHECK(vkEnumeratePhysicalDevices(instance, &count, all));
  for (uint32_t at = 0; at < count; at++) {
    physical = all[at];
    vkGetPhysicalDeviceProperties(physical, &properties);
    VkPhysicalDeviceProperties copy = properties;
    if (strstr(simplified(adapter), simplified(copy.deviceName))) return;
  }
  fail("no Vulkan device has the name of the WebGPU adapter");
}

static void open_device(void) {
  VkQueueFamilyProperties families[16];
  uint32_t count = 16, family = 0;
  vkGetPhysicalDeviceQueueFamilyProperties(physical, &count, families);
  while (family < count && !(families[family].queueFlags & VK_QUEUE_COMPUTE_BIT)) family++;
  if (family == count) fail("the device has no compute queue");
  VkDeviceQueueCreateInfo queues = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueFamilyIndex = family,
                                    .queueCount = 1, .pQueuePriorities = &(float){1}};
  VkDeviceCreateInfo info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1,
                             .pQueueCreateInfos = &queues};
  CHECK(vkCreateDevice(physical, &info, NULL, &device));
  vkGetDeviceQueue(device, family, 0, &queue);
  VkCommandPoolCreateInfo pooled = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = family,
                                    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT};
  CHECK(vkCreateCommandPool(device, &pooled, NULL, &pool));
  VkCommandBufferAllocateInfo one = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool,
                                     .commandBufferCount = 1};
  CHECK(vkAllocateCommandBuffers(device, &one, &commands));
  CHECK(vkCreateFence(device, &(VkFenceCreateInfo){VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL, &fence));
}

static Buffer new_buffer(uint64_t bytes, VkMemoryPropertyFlags wanted) {
  Buffer made;
  VkBufferCreateInfo info = {
      VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = bytes,
      .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
  CHECK(vkCreateBuffer(device, &info, NULL, &made.buffer));
  VkMemoryRequirements needs;
  VkPhysicalDeviceMemoryProperties offers;
  vkGetBufferMemoryRequirements(device, made.buffer, &needs);
  vkGetPhysicalDeviceMemoryProperties(physical, &offers);
  for (uint32_t type = 0; type < offers.memoryTypeCount; type++) {
    if (!(needs.memoryTypeBits >> type & 1) || (offers.memoryTypes[type].propertyFlags & wanted) != wanted) continue;
    VkMemoryAllocateInfo memory = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, .allocationSize = needs.size,
                                   .memoryTypeIndex = type};
    CHECK(vkAllocateMemory(device, &memory, NULL, &made.memory));
    CHECK(vkBindBufferMemory(device, made.buffer, made.memory, 0));
    return made;
  }
  fail("the device has no suitable memory");
}

static void begin_commands(void) {
  CHECK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
}

static void submit_and_wait(void) {
  VkMemoryBarrier visible = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                             .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_HOST_READ_BIT};
  VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  vkCmdPipelineBarrier(commands, all, all | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &visible, 0, NULL, 0, NULL);
  CHECK(vkEndCommandBuffer(commands));
  VkSubmitInfo info = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  CHECK(vkQueueSubmit(queue, 1, &info, fence));
  CHECK(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
  CHECK(vkResetFences(device, 1, &fence));
}

// `numbers` are the batch, the rank, and the lengths from the contiguous axis outwards.
static VkFFTResult make_plan(Plan *plan, const uint64_t *numbers) {
  *plan = (Plan){.bytes = 2 * sizeof(float) * numbers[0]};
  VkFFTConfiguration configuration = {
      .numberBatches = numbers[0], .FFTdim = numbers[1], .useLUT = 1, .isInputFormatted = 1,
      .physicalDevice = &physical, .device = &device, .queue = &queue, .commandPool = &pool, .fence = &fence,
      .inputBufferSize = &plan->bytes, .bufferSize = &plan->bytes};
  for (uint64_t axis = 0; axis < numbers[1]; axis++) plan->bytes *= configuration.size[axis] = numbers[2 + axis];
  plan->input = new_buffer(plan->bytes, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  plan->output = new_buffer(plan->bytes, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  plan->staging = new_buffer(plan->bytes, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
  return initializeVkFFT(&plan->application, configuration);
}

static void copy(Buffer from, Buffer to, uint64_t bytes) {
  begin_commands();
  vkCmdCopyBuffer(commands, from.buffer, to.buffer, 1, &(VkBufferCopy){.size = bytes});
  submit_and_wait();
}

static void transfer(Plan *plan, const char *path, bool to_device) {
  void *mapped;
  if (!to_device) copy(plan->output, plan->staging, plan->bytes);
  CHECK(vkMapMemory(device, plan->staging.memory, 0, plan->bytes, 0, &mapped));
  FILE *file = fopen(path, to_device ? "rb" : "wb");
  if (!file || (to_device ? fread(mapped, plan->bytes, 1, file) : fwrite(mapped, plan->bytes, 1, file)) != 1)
    fail("the data could not pass through its file");
  fclose(file);
  vkUnmapMemory(device, plan->staging.memory);
  if (to_device) copy(plan->staging, plan->input, plan->bytes);
}

// Records, submits and waits for each repetition, as a run of one of omnifft's plans does.
static double seconds_of(Plan *plan, uint64_t repetitions) {
  // Given its buffers any earlier, VkFFT 1.2 binds the tables of Bluestein's algorithm before it has made them.
  VkFFTLaunchParams launch = {
      .commandBuffer = &commands, .inputBuffer = &plan->input.buffer, .buffer = &plan->output.buffer};
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  for (uint64_t at = 0; at < repetitions; at++) {
    begin_commands();
    CHECK(VkFFTAppend(&plan->application, -1, &launch));
    submit_and_wait();
  }
  clock_gettime(CLOCK_MONOTONIC, &end);
  return (end.tv_sec - start.tv_sec) + 1e-9 * (end.tv_nsec - start.tv_nsec);
}

static void answer(const char *command, Plan *plan, const uint64_t *numbers, const char *path) {
  if (!strcmp(command, "describe")) {
    int version = VkFFTGetVersion();
    printf("{\"version\":\"%d.%d.%d\",\"device\":\"%s\"}\n", version / 10000, version / 100 % 100,
           version % 100, properties.deviceName);
  } else if (!strcmp(command, "plan")) {
    printf("{\"refusal\":%d}\n", make_plan(plan, numbers));
  } else if (!strcmp(command, "time")) {
    printf("{\"seconds\":%.9f}\n", seconds_of(plan, numbers[0]));
  } else {
    transfer(plan, path, !strcmp(command, "write"));
    puts("{}");
  }
  fflush(stdout);
}

int main(int count, char **arguments) {
  if (count != 3) fail("usage: vkfft_worker DATA_FILE ADAPTER");
  choose_device(arguments[2]);
  open_device();
  static Plan plan;
  char line[256], command[16];
  while (fgets(line, sizeof line, stdin)) {
    uint64_t numbers[5] = {0};
    if (sscanf(line, "[\"%15[a-z]\",%" SCNu64 ",%" SCNu64 ",%" SCNu64 ",%" SCNu64 ",%" SCNu64, command, numbers,
               numbers + 1, numbers + 2, numbers + 3, numbers + 4) < 1)
      fail("a request is malformed");
    answer(command, &plan, numbers, arguments[1]);
  }
  // The driver's threads are still running, so its library must not be torn down.
  _Exit(0);
}
