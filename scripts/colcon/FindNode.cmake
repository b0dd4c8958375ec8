# Sets NODE_EXECUTABLE to a Node that is new enough, or stops with the line that says how to get one.

macro(check_node)
  find_program(NODE_EXECUTABLE node)
  set(node_complaint "Node.js 20.20 or later is needed: see https://nodejs.org/en/download")
  set(node_failure 1)
  if(EXISTS "${NODE_EXECUTABLE}")
    execute_process(
      COMMAND "${NODE_EXECUTABLE}" "${CMAKE_CURRENT_LIST_DIR}/../ros/require-node.cjs"
      RESULT_VARIABLE node_failure ERROR_VARIABLE node_complaint ERROR_STRIP_TRAILING_WHITESPACE)
  endif()
  # A Node that is too old or gone must not stay in the cache, where it would hide its successor.
  if(node_failure)
    unset(NODE_EXECUTABLE CACHE)
  endif()
endmacro()

check_node()
if(node_failure)
  check_node()
endif()
if(node_failure)
  # The leading blank keeps CMake from wrapping the line.
  message(FATAL_ERROR " ${node_complaint}")
endif()

# An upgrade may replace or remove it.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${NODE_EXECUTABLE}")
