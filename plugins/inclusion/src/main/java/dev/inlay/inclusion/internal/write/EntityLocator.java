package dev.inlay.inclusion.internal.write;

import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.inclusion.internal.payload.IncludedResource;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Key;
import dev.inlay.model.Resource;
import org.jspecify.annotations.Nullable;

/** Works out the service and URL at which each entity of a compound write is read and written. */
record EntityLocator(EntityLocation root, EntityUrls urls) {
    EntityLocation child(IncludedResource child, @Nullable Key parentId) {
        Resource resource = child.resource();
        IncludedResource parent = child.parent();
        boolean slashes = parent == null
                ? EntityUrls.hasSlashes(root.resource())
                : parent.patched() == null && EntityUrls.hasSlashes(parent.resource());
        String collection = urls.collection(child.include(), parentId, slashes);
        if (child.patched() != null && child.include().send() != null) {
            String target = urls.entity(resource, child.patched(), collection, false);
            return new EntityLocation(resource, resource.service(), target, WriteFormat.at(resource));
        }
        return new EntityLocation(
                resource,
                resource.service(),
                child.patched() == null ? collection : EntityUrls.below(collection, child.patched()),
                WriteFormat.of(resource.service(), resource.envelope()));
    }

    /** Returns where the root is patched to link it to its children. */
    EntityLocation rootForLinking(Key id, boolean patch) {
        Resource resource = root.resource();
        return EntityUrls.get(resource) != null
                ? new EntityLocation(
                        resource,
                        resource.service(),
                        urls.entity(resource, id, root.target(), EntityUrls.hasSlashes(resource)),
                        WriteFormat.at(resource))
                : new EntityLocation(
                        resource,
                        root.service(),
                        patch ? root.target() : EntityUrls.below(root.target(), id),
                        root.format());
    }
}
