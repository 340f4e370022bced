#pragma once

#include <string>
#include <vector>

namespace RGADI {

/// The names that makeGallerySystem takes.
std::vector<std::string> galleryNames();

}  // namespace RGADI
