#pragma once

#include "core/model/config.hpp"
#include "daemon/web/trends.hpp"

namespace f2m {

struct PageRequest {
  std::string filter;  // words that must all be in a point's device, id, name, quality or flags
  std::size_t offset = 0;
};

/// What the status page shows. It has at most 100 points, so its size does not grow with the site's.
std::string page_json(const Config& config, const SiteState& site, const Trends& trends, const PageRequest& request,
                      Duration uptime);

}  // namespace f2m
